economics:
  perspective: societal         # or payer, which leaves out informal care and carers' QALYs
  discount: {costs: 0.03, health: 0.03}
  follow_years: 45              # after the programme ends
  threshold: null               # for a QALY; null is one GDP per head
  currency: USD
  price_year: null              # 2022 wherever a default price is used
  severity_shares: [0.504, 0.303, 0.193]    # of dementia years: mild, moderate, severe
  utility: [0.80, 0.74, 0.58, 0.38]         # MCI, mild, moderate, severe; times the norm
  carer_loss: [0.03, 0.05, 0.08, 0.10]      # QALYs a year
  costs:                        # these are the USA's
    blood_test: 500
    pet: 4230
    csf: 1000
    drug_month: 2208
    medical: [1190, 4370, 7240, 7550]       # a year, above someone without the disease
    social: [6920, 9140, 19100, 44600]
    informal: [26000, 41800, 57900, 83400]
    unrelated_medical: 0        # for each added year of life
