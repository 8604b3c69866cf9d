format: jb-book
root: nbs/index
parts:
  - caption: Start
    chapters:
      - file: nbs/guide/quickstart
      - file: nbs/guide/own_data
  - caption: The model
    numbered: 1
    chapters:
      - file: nbs/algebra
      - file: nbs/data/standardization
      - file: nbs/data/star_variables
      - file: nbs/guide/family
      - file: nbs/process
      - file: nbs/designs
  - caption: Estimation
    numbered: 1
    chapters:
      - file: nbs/estimation/moments
      - file: nbs/estimation/likelihood
      - file: nbs/numerics/newton
      - file: nbs/estimation/qmle/concentrated_likelihood
      - file: nbs/numerics/robust_pca
      - file: nbs/estimation/qmle/projection
      - file: nbs/numerics/anderson
      - file: nbs/estimation/alternating_least_squares
      - file: nbs/numerics/coordinate_descent
      - file: nbs/estimation/bias_correction/corrected_least_squares
      - file: nbs/estimation/noise
      - file: nbs/estimation/joint/shrinkage
      - file: nbs/estimation/joint/updates
      - file: nbs/estimation/joint/penalty_path
      - file: nbs/estimation/joint/adaptation
  - caption: Inference
    numbered: 1
    chapters:
      - file: nbs/inference/identification
      - file: nbs/inference/information
      - file: nbs/inference/covariance
      - file: nbs/inference/bootstrap
      - file: nbs/inference/diagnostics
  - caption: Using a fit
    numbered: 1
    chapters:
      - file: nbs/analysis/forecast
      - file: nbs/analysis/conditional
      - file: nbs/analysis/impulse
      - file: nbs/analysis/spillover
      - file: nbs/estimation/baselines/var
      - file: nbs/estimation/baselines/mar
      - file: nbs/analysis/accuracy
      - file: nbs/studies/backtest
  - caption: Larger models
    numbered: 1
    chapters:
      - file: nbs/guide/extensions
      - file: nbs/studies/orders
      - file: nbs/models/spatial
      - file: nbs/numerics/kronecker_sums
      - file: nbs/estimation/structure
      - file: nbs/estimation/log_determinant
      - file: nbs/estimation/joint/prior
      - file: nbs/estimation/joint/stepwise
  - caption: Evidence
    numbered: 1
    chapters:
      - file: nbs/studies/monte_carlo
      - file: nbs/guide/simulation
      - file: nbs/guide/coverage
      - file: nbs/guide/races
      - file: nbs/guide/world
      - file: nbs/guide/extensions_evidence
      - file: nbs/guide/speed
  - caption: Reference
    chapters:
      - file: nbs/api
      - file: nbs/guide/notation
      - file: nbs/guide/glossary
      - file: nbs/guide/coming_from
      - file: nbs/guide/limits
      - file: nbs/guide/departures
      - file: nbs/guide/teachers
      - file: nbs/datasets/dataset
        sections:
          - file: nbs/datasets/pwt
          - file: nbs/datasets/gvar
          - file: nbs/datasets/gvar_files
      - file: nbs/references
  - caption: Plumbing
    chapters:
      - file: nbs/guide/plumbing
      - file: nbs/errors
        sections:
          - file: nbs/checks
          - file: nbs/data/limits
      - file: nbs/data/labels
        sections:
          - file: nbs/data/date_formats
          - file: nbs/data/time_index
          - file: nbs/data/frames
          - file: nbs/data/transformations
      - file: nbs/data/panel_reader
        sections:
          - file: nbs/data/parsing/files
          - file: nbs/data/parsing/delimited
          - file: nbs/data/parsing/table
          - file: nbs/data/parsing/margins
          - file: nbs/data/parsing/headings
          - file: nbs/data/parsing/time_columns
          - file: nbs/data/parsing/layout
          - file: nbs/data/parsing/cells
          - file: nbs/data/balance
      - file: nbs/data/network_reader
        sections:
          - file: nbs/data/parsing/edges
          - file: nbs/data/distances
      - file: nbs/models/base
        sections:
          - file: nbs/data/screening
          - file: nbs/models/specification
          - file: nbs/data/exogenous
          - file: nbs/estimation/fit
          - file: nbs/models/sigmar
          - file: nbs/models/baselines
      - file: nbs/results/fitted
        sections:
          - file: nbs/results/matrices
          - file: nbs/results/dynamics
          - file: nbs/results/standard_errors
          - file: nbs/results/base
          - file: nbs/results/sigmar_estimates
          - file: nbs/results/sigmar
          - file: nbs/results/first_step
          - file: nbs/results/forecasts
          - file: nbs/results/responses
          - file: nbs/results/decompositions
          - file: nbs/results/summary
      - file: nbs/parallel
        sections:
          - file: nbs/studies/checkpoints
      - file: nbs/studies/scores
      - file: nbs/plots/theme
        sections:
          - file: nbs/plots/heatmaps
          - file: nbs/plots/chords
          - file: nbs/plots/series
          - file: nbs/plots/shares
          - file: nbs/plots/residuals
          - file: nbs/plots/path
          - file: nbs/plots/races
      - file: nbs/cli/main
        sections:
          - file: nbs/cli/options
          - file: nbs/cli/inputs
          - file: nbs/cli/commands
          - file: nbs/cli/output
