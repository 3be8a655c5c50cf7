"""Forecasts and backtests of every series in a table."""

from lswbook.many.backtests import ManyBacktests, backtest_many
from lswbook.many.forecasts import ManyForecasts, forecast_many

__all__ = ["ManyBacktests", "ManyForecasts", "backtest_many", "forecast_many"]
