testing.sensitivity: [0.5, 0.95]                                   # uniform
treatment.hazard_ratio: {distribution: lognormal, interval: [0.35, 0.75]}   # 95%; or gamma, beta, normal
economics.costs.social: {interval: [0.5, 2], relative: true}       # times the value in force
economics.utility.0: [0.7, 0.9]                                    # the first number of a list
economics.costs.drug_month: {choices: [500, 2208]}                 # equally likely; for any key
