"""Forecasting time series whose behaviour changes over time.

The public names are those in ``__all__``, here and in each subpackage.
"""

from lswbook._terminal import guard_start_up

guard_start_up()

from lswbook import (
    adaptive,
    baselines,
    core,
    datasets,
    evaluation,
    exercises,
    linear,
    local_yw,
    lsw,
    many,
    seasonal,
    simulate,
    studies,
)
from lswbook._moved import keep_old_addresses
from lswbook.core import Forecast, ForecastWarning, InputError, TooShortError, slider, use_style
from lswbook.datasets import read_series, read_table
from lswbook.evaluation import backtest
from lswbook.many import backtest_many, forecast_many
from lswbook.methods import METHODS, forecast
from lswbook.stages.gaps import fill_gaps

keep_old_addresses()

__version__ = "0.1.0"

__all__ = [
    "METHODS",
    "Forecast",
    "ForecastWarning",
    "InputError",
    "TooShortError",
    "adaptive",
    "backtest",
    "backtest_many",
    "baselines",
    "core",
    "datasets",
    "evaluation",
    "exercises",
    "fill_gaps",
    "forecast",
    "forecast_many",
    "linear",
    "local_yw",
    "lsw",
    "many",
    "read_series",
    "read_table",
    "seasonal",
    "simulate",
    "slider",
    "studies",
    "use_style",
]
