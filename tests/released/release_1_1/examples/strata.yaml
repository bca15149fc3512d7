stratification:
  default: [age_group, sex, event_year]
  mortality: {include: [treatment], exclude: [sex]}
  excluded_categories: {age_group: [25_to_29]}
