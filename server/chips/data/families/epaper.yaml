# What the e-paper families share.
family: epaper
rules:
  - name: dc-imbalance
    severity: warning
    description: A refresh leaves a net DC voltage on some pixels, which builds up in the ink.
  - name: gross-imbalance
    severity: hazard
    description: One refresh would leave more DC on a pixel than imbalance_limit_v_s allows.
  - name: refresh-too-long
    severity: hazard
    description: One refresh would drive the glass for more than 600 s.
  - name: full-instead
    severity: warning
    description: A partial refresh became a full one, because the picture on the glass was not known.
settings:
  - key: partials_before_full
    type: integer
    default_value: 10
    max: 100000
    description: How many partial refreshes may follow a full one.
  - key: imbalance_limit_v_s
    type: number
    default_value: 250
    max: 20000
    description: The DC, in volt-seconds, that one refresh may leave on a pixel. More is a hazard.
