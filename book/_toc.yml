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
      - file: part1/01-best-prediction
      - file: part1/02-durbin-levinson
      - file: part1/03-innovations
      - file: part1/04-arma-forecasts
  - caption: II. Locally stationary wavelet processes
    numbered: 2
    chapters:
      - file: part2/05-judging-forecasts
      - file: part2/06-lsw-model
      - file: part2/07-estimating-the-spectrum
      - file: part2/08-local-pacf
      - file: part2/09-forlap
      - file: part2/10-gross-value-added
  - caption: III. Localised Yule-Walker
    numbered: 2
    chapters:
      - file: part3/11-moving-window
      - file: part3/12-stationary-or-local
  - caption: IV. Seasonal patterns that change
    numbered: 2
    chapters:
      - file: part4/13-complex-demodulation
      - file: part4/14-filter-banks
      - file: part4/15-high-c-forecasts
      - file: part4/16-seasonal-case-studies
  - caption: V. Forecasting in practice
    numbered: 2
    chapters:
      - file: part5/17-combining-forecasters
      - file: part5/18-which-method
      - file: part5/19-your-own-series
  - caption: Reference
    chapters:
      - file: back/glossary
      - file: back/test-processes
      - file: back/teaching-guide
      - file: back/replication
      - file: back/errata
      - file: back/speed
      - file: back/api
      - file: back/r-names
      - file: back/bibliography
