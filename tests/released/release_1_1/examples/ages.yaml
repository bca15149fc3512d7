branches:
  - testing:
      ages: ["[65, 80]", "[70, 80]", "[70, 85]"]
