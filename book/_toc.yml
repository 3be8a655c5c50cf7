format: jb-book
root: index
parts:
  - caption: Before you start
    chapters:
      - file: start/00-running-the-notebooks
      - file: start/00-stationarity-refresher
  - caption: I. Predicting a stationary series
    numbered: 2
    chapters:
      - file: stationary/best-prediction
      - file: stationary/durbin-levinson
      - file: stationary/innovations
      - file: stationary/arma-forecasts
  - caption: II. The classical toolkit
    numbered: 2
    chapters:
      - file: classical/fitting-arma
      - file: classical/judging-forecasts
      - file: classical/unit-roots
      - file: classical/regression-and-calendars
      - file: classical/state-space
      - file: classical/spectral-analysis
      - file: classical/changing-variance
  - caption: III. Locally stationary wavelet processes
    numbered: 2
    chapters:
      - file: lsw/wavelets
      - file: lsw/lsw-model
      - file: lsw/estimating-the-spectrum
      - file: lsw/local-pacf
      - file: lsw/forlap
      - file: lsw/gross-value-added
      - file: lsw/bands-and-trends
      - file: lsw/several-series
  - caption: IV. Localised Yule-Walker
    numbered: 2
    chapters:
      - file: local-yule-walker/moving-window
      - file: local-yule-walker/stationary-or-local
  - caption: V. Seasonal patterns that change
    numbered: 2
    chapters:
      - file: seasonal/complex-demodulation
      - file: seasonal/demodulation-forecasts
      - file: seasonal/filter-banks
      - file: seasonal/high-c-forecasts
      - file: seasonal/seasonal-case-studies
  - caption: VI. Forecasting in practice
    numbered: 2
    chapters:
      - file: practice/combining-forecasters
      - file: practice/which-method
      - file: practice/your-own-series
  - caption: Reference
    chapters:
      - file: back/glossary
      - file: back/test-processes
      - file: back/teaching-guide
      - file: back/sample-exam-first
      - file: back/sample-exam-second
      - file: back/replication
      - file: back/errata
      - file: back/speed
      - file: back/bibliography
  - caption: The package
    chapters:
      - file: back/api
      - file: back/api-linear
      - file: back/api-lsw
      - file: back/api-local-yw
      - file: back/api-seasonal
      - file: back/api-adaptive
      - file: back/api-baselines
      - file: back/api-evaluation
      - file: back/api-many
      - file: back/api-simulate
      - file: back/api-datasets
      - file: back/api-studies
      - file: back/api-exercises
      - file: back/api-core
      - file: back/r-names
