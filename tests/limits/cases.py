"""Calls at extreme sizes, by the public name that they try. Each is source text, for `capped.py`.

``y(n)`` is a seasonal series of n values, and ``flat(*shape)`` an array that takes no memory.
"""

import lswbook as lb

SEASONAL = ("demodulation", "high_c", "periodic_ar", "seasonal_mean", "seasonal_naive", "sarima")


def _for_every_method(name):
    period = ", period=12" * (name in SEASONAL)
    calls = [f"(flat(BIG), 1{period})", f"(y(100), BIG{period})"]
    if name in SEASONAL:
        calls.append("(y(100), period=BIG)")
    return calls


# Each entry is the arguments of a function, or a whole call if it does not start with a bracket.
_OWN_OPTIONS = {
    "adaptive": [
        "(y(100), period=10**400)",
        "(y(100), period=range(2, BIG))",
        "(y(10**6), period=range(24_000, 24_900))",
    ],
    "ar": [
        "(y(200_000), order=150_000)",
        "(y(200_000), max_order=150_000)",
        "(y(10**6), order=90_000)",
    ],
    "arma": [
        "(y(100), ma=flat(10**6))",
        "(y(100), ma=flat(6_000))",
        "(y(10**6), ma=flat(1_000))",
        "(y(100), 100_000, ma=flat(2_000))",
        "(y(10**6), 100_000, ma=[0.5], predictor='recursive')",
    ],
    "forlap": [
        "(y(100), 2_001)",
        "(y(10_000), order=5_000)",
        "(y(10_000), 2_000, order=1_500, multistep='fixed')",
        "(y(100_000), 2_000, rule='paper', multistep='recursive')",
        "(y(100_000), rule='paper', window=50_000, max_order=20_000)",
        "(y(10_000), order=2_000, wavelet='auto')",
    ],
    "fvbvs": [
        "(y(100), 2_001)",
        "(y(100_000), training=BIG)",
        "(y(100_000), order=2_000, bandwidth=1e308)",
        "(y(100_000), order=1_000, training=10_000)",
    ],
    "local_yw": ["(y(100_000), max_order=5_000)", "(y(100), windows=range(BIG))"],
    "demodulation": ["(y(100_000), period=8_760)", "(y(100_000), period=24, order=40_000)"],
    "high_c": ["(y(100_000), period=8_760)", "(y(100_000), period=2, order=40_000)"],
    "sarima": [
        "(y(100_000), period=8_760)",
        "(y(10_000), period=12, order=(500, 0, 0), seasonal_order=(0, 0, 0))",
    ],
    "garch": ["(y(100), order=BIG)", "(y(100_000), order=1_000)"],
    "tvar": ["(y(1_000), order=51)", "(y(10**6), order=50, bandwidth=10**6)"],
}

REFUSED = {
    **{
        f"{function.__module__.split('.')[1]}.{function.__name__}": _for_every_method(name)
        + _OWN_OPTIONS.get(name, [])
        for name, function in lb.METHODS.items()
    },
    "forecast": ["(range(10**30))", "(flat(BIG, 1))", "(pd.Series(flat(30_000_000), copy=False))"],
    "backtest": [
        "(y(200_000), 'naive', h=100_000, last=90_000)",
        "(y(10**6), 'naive', last=900_000)",
        "(y(10**6), ['naive', 'ar'], last=900_000)",
        "(y(100), itertools.repeat('naive'))",
        "(y(100), 'naive', last=BIG)",
        "(y(100), 'adaptive', period=range(2, BIG))",
    ],
    "forecast_many": [
        "(dict.fromkeys(range(1_000), y(100)), 100_000)",
        "(dict.fromkeys(range(1_000_001), y(100)))",
        "({'a': y(100)}, BIG)",
        "({'a': y(100)}, jobs=BIG)",
        "({'a': y(100)}, period=range(2, BIG))",
        "(flat(100, 10**10))",
    ],
    "backtest_many": [
        "(dict.fromkeys(range(1_000), y(2_000)), last=1_000)",
        "(dict.fromkeys(range(1_000), y(2_000)), 'naive', h=1_000, last=100)",
        "({'a': y(100)}, itertools.repeat('naive'))",
    ],
    "many.ManyForecasts.to_frame": [
        "lb.forecast_many({'a': y(100), 'b': y(100)}, 100_000, 'naive').to_frame([50] * 1_000)"
    ],
    "many.ManyForecasts.plot": ["lb.forecast_many({'a': y(100)}).plot(itertools.repeat('a'))"],
    "many.ManyBacktests.to_frame": [
        "lb.backtest_many(flat(300, 10), 'naive', h=200, last=60).to_frame([50] * 1_000)"
    ],
    "fill_gaps": ["(flat(BIG))"],
    "slider": ["(print, itertools.count(), 'k')"],
    "Forecast": ["(flat(BIG), 1.0)"],
    "Forecast.covariance": ["far().covariance"],
    "Forecast.quantile": [
        "far().quantile(np.linspace(0.1, 0.9, 10_000))",
        "near().quantile(flat(10**7))",
    ],
    "Forecast.sample": [
        "far().sample(1_000)",
        "lb.forecast(y(500), 1, 'arma', ma=flat(200) / 400).sample(10**7)",
    ],
    "Forecast.to_frame": ["far().to_frame(range(BIG))"],
    "Forecast.plot": ["far().plot(level=np.linspace(1, 99, 900))"],
    "core.difference": ["(y(10**6), 500_000)"],
    "core.undifference": ["([1.0], y(10**6), 500_000)"],
    "core.undifference_covariance": ["(np.eye(2), BIG)", "(flat(3_000, 3_000), 1_000)"],
    "evaluation.Backtest.summary": ["tested().summary(range(BIG))"],
    "evaluation.Backtest.to_frame": ["tested().to_frame(np.linspace(1, 99, 1_000))"],
    "evaluation.Backtest.pinball_loss": ["tested().pinball_loss(np.linspace(0.1, 0.9, 1_000))"],
    "evaluation.Backtest.plot": ["tested().plot(methods=['naive'] * 10_000)"],
    "evaluation.Backtest.diagnostics": ["tested().diagnostics(max_lag=BIG)"],
    "evaluation.Diagnostics.plot": ["lb.evaluation.diagnose(y(100)).plot(bins=BIG)"],
    "evaluation.coverage": ["(flat(BIG), 0, 1)"],
    "evaluation.tail_misses": ["(flat(BIG), 0, 1)"],
    "evaluation.interval_score": ["(flat(BIG), 0, 1)"],
    "evaluation.interval_score_floor": ["(flat(BIG))"],
    "evaluation.pinball_loss": ["(flat(BIG), 0, 0.5)"],
    "evaluation.kupiec_test": ["(flat(BIG), 0, 0.5)"],
    "evaluation.crps": ["(flat(BIG), near())", "(flat(10**6, 1), lb.forecast(y(100)))"],
    "evaluation.diagnose": ["(flat(BIG))", "(y(100), period=range(2, BIG))"],
    "evaluation.diebold_mariano": ["(flat(BIG), flat(BIG))"],
    "linear.arma_autocovariance": ["([0.5], max_lag=BIG)", "(echo(12_000))"],
    "linear.arma_innovations": ["(BIG)", "(10**7, ma=flat(100))"],
    "linear.best_linear_prediction": ["(flat(10**5, 10**5), [1.0])"],
    "linear.gaussian_conditional": ["(0, flat(10**5, 10**5), [0], [1.0])"],
    "linear.innovations": ["(flat(10**5, 10**5))"],
    "linear.one_step_predictions": ["(flat(10**5, 10**5), flat(10**5))"],
    "linear.bootstrap_interval": ["(far(), paths=1_000)"],
    "linear.bootstrap_paths": ["(near(), BIG)"],
    "linear.durbin_levinson": ["(flat(10**6))", "(flat(100, 50_000))", "(flat(6_000))"],
    "linear.is_causal": ["(flat(10**6))"],
    "linear.is_invertible": ["(flat(10**6))"],
    "linear.pi_weights": ["(count=BIG)", "(ma=echo(8_000), count=10**7)"],
    "linear.psi_weights": ["(count=BIG)", "(echo(8_000), count=10**7)", "(flat(8_000))"],
    "linear.plot_correlations": ["(flat(10**6))"],
    "linear.sample_acf": ["(flat(BIG), 1)"],
    "linear.sample_autocovariance": ["(flat(BIG), 1)"],
    "linear.sample_pacf": ["(y(300_000), 299_000)"],
    "linear.simulate_arma": ["(BIG)", "(10**7, ma=flat(50_000))", "(10, echo(12_000))"],
    "local_yw.ar_autocovariance": ["(lags=10**8)", "(lags=range(BIG))"],
    "local_yw.choose_predictor": [
        "(y(10**6), 100_000)",
        "(y(10**6), max_order=20_000)",
        "(y(10**6), windows=range(10, 500_000))",
    ],
    "local_yw.prediction_coefficients": [
        "(y(10**6), 10_000)",
        "(y(10**6), 7, 1_000, range(10, 10**6))",
    ],
    "local_yw.prediction_errors": ["(y(10**6), 1, 100_000)", "(y(10**6), 500, last=1, windows=0)"],
    "local_yw.q_delta": ["([0], [0.5], n=10**9, max_order=1_000)", "(flat(10**7), [0.5], n=1_000)"],
    "local_yw.theoretical_mspe": [
        "([0.5], origin=0.5, windows=[0.1], h=100_000)",
        "([0.5], origin=0.5, windows=flat(10**6))",
        "([0.0] * 1_000, origin=0.5, windows=[0.1])",
    ],
    "lsw.autocorrelation_wavelets": ["(40)", "(BIG)"],
    "lsw.discrete_wavelets": ["(40)", "(20, 'db20')"],
    "lsw.inner_product_matrix": ["(BIG)", "(3, differences=1, lag=BIG)"],
    "lsw.compare_wavelets": ["(y(100_000), BIG)"],
    "lsw.estimate_cross_spectrum": [
        "(flat(10, 5_000))",
        "(np.random.default_rng(0).normal(size=(10_000, 30)))",
    ],
    "simulate.multivariate_lsw": ["(BIG, [np.eye(2)])", "(10**7, [np.eye(9)])"],
    "lsw.estimate_spectrum": ["(flat(5_000_000))"],
    "lsw.estimate_trend": ["(y(10**6))", "(y(100), size=BIG)", "(y(100), max_jumps=BIG)"],
    "lsw.raw_periodogram": ["(flat(5_000_000))"],
    "lsw.wavelet_coefficients": ["(flat(5_000_000))", "(y(100), BIG)"],
    "lsw.haar_stationarity_test": ["(np.arange(6e6))", "(y(1_000), bootstrap=BIG)"],
    "lsw.priestley_subba_rao": [
        "(flat(BIG))",
        "(y(1_000), blocks=BIG)",
        "(y(10_000), bootstrap=99_999)",
    ],
    "lsw.local_autocovariance": ["(flat(3, 10), BIG)", "(flat(3, 100_000), 100_000)"],
    "lsw.local_pacf": ["(y(10**6), max_lag=10_000)", "(y(10**6), 10**6, 900_000)"],
    "lsw.true_local_pacf": ["(flat(3, 10), BIG)", "(flat(3, 100_000), 100)"],
    "lsw.spectrum_values": ["([1.0], BIG)", "([1.0] * 40, 10**7)", "(itertools.repeat(1.0), 10)"],
    "lsw.plot_levels": ["(flat(100_000, 2))"],
    "lsw.SpectrumEstimate.autocovariance": [
        "lb.lsw.estimate_spectrum(y(20_000), 2, bandwidth=9).autocovariance(19_000)"
    ],
    "lsw.SpectrumEstimate.autocovariance_interval": [
        "lb.lsw.estimate_spectrum(y(20_000), 2, bandwidth=9).autocovariance_interval(max_lag=19_000)"
    ],
    "lsw.SpectrumEstimate.autocorrelation": [
        "lb.lsw.estimate_spectrum(y(20_000), 2, bandwidth=9).autocorrelation(max_lag=19_000)"
    ],
    "lsw.SpectrumEstimate.autocorrelation_interval": [
        "lb.lsw.estimate_spectrum(y(20_000), 2, bandwidth=9).autocorrelation_interval(max_lag=19_000)"
    ],
    "lsw.SpectrumEstimate.plot_autocorrelation": [
        "lb.lsw.estimate_spectrum(y(20_000), 2, bandwidth=9).plot_autocorrelation(max_lag=19_000)"
    ],
    "lsw.SpectrumEstimate.plot_autocovariance": [
        "lb.lsw.estimate_spectrum(y(5_200), 2, bandwidth=9).plot_autocovariance(max_lag=5_100)"
    ],
    "seasonal.coherence": ["(y(100_000), 8_760)"],
    "seasonal.compare_banks": ["(y(100_000), 8_760)"],
    "seasonal.filter_bank": ["(BIG)"],
    "seasonal.demodulate": ["(y(100_000), period=8_760)", "(y(100), flat(10**6))"],
    "seasonal.fit_independent": ["(flat(10, 100_000))", "(flat(100_000, 2), 50_000)"],
    "seasonal.fit_var": ["(flat(100_000, 2), 40_000)"],
    "seasonal.rmse_and_r_squared": ["(flat(BIG), flat(BIG), 2)"],
    "seasonal.seasonal_vectors": ["(flat(BIG), 2)"],
    "seasonal.FilterBank.analyse": ["lb.seasonal.filter_bank(4).analyse(flat(BIG, 4))"],
    "seasonal.FilterBank.synthesise": ["lb.seasonal.filter_bank(4).synthesise(flat(BIG, 4))"],
    "seasonal.FilterBank.multiresolution": [
        "lb.seasonal.filter_bank(500).multiresolution(flat(2_000, 500))"
    ],
    "seasonal.VectorAR.forecast": ["wide().forecast(flat(1, 2_000), 100_000)"],
    "seasonal.VectorAR.error_covariances": ["wide().error_covariances(1_000)"],
    "seasonal.HighCDetails.error_covariance": [
        "lb.forecast(y(500), 1, 'high_c', period=24).details.error_covariance(BIG)"
    ],
    "seasonal.Demodulation.gain": ["lb.seasonal.demodulate(y(100), period=4).gain(flat(BIG))"],
    "seasonal.Demodulation.spectrum": ["lb.seasonal.demodulate(y(100), period=4).spectrum(BIG)"],
    "seasonal.Demodulation.plot_spectrum": [
        "lb.seasonal.demodulate(y(100), period=4).plot_spectrum(window=BIG)"
    ],
    "seasonal.Demodulation.plot_amplitude": [
        "lb.seasonal.demodulate(y(100), period=4).plot_amplitude(columns=[1] * 10_000)"
    ],
    "seasonal.Demodulation.plot_phase": [
        "lb.seasonal.demodulate(y(100), period=4).plot_phase(columns=[1] * 10_000)"
    ],
    "simulate.LSW": ["(BIG, [1.0])", "(10, [1.0] * 40)"],
    "simulate.lsw": ["(BIG, [1.0])"],
    "simulate.TVARMA": ["(BIG)", "(10, burn_in=BIG)", "(10**6, [0.0] * 1_000)"],
    "simulate.tvarma": ["(BIG)", "(10, ma=[0.0] * 1_000, burn_in=10**6)"],
    "simulate.drifting_phases": ["(10**7)"],
    "simulate.Process.covariance": [
        "lb.simulate.TVARMA(5_001).covariance()",
        "lb.simulate.TVARMA(10, burn_in=10**6).covariance()",
        "lb.simulate.LSW(5_000, [1.0] * 18).covariance()",
    ],
    "simulate.Process.floor": ["lb.simulate.TVARMA(10**6).floor()"],
}

# What users bring, and settings that are huge but harmless.
ACCEPTED = [
    *(
        f"lb.forecast(y(100_000), 168, {name!r}, period=168)"
        for name in ("adaptive", *SEASONAL)
        if name != "demodulation"
    ),
    *(
        f"lb.forecast(y(100_000), 168, {name!r})"
        for name in ("ar", "arma", "forlap", "fvbvs", "local_yw", "tvar", "naive")
    ),
    *(f"lb.forecast(y(100), 100_000, {name!r}, period=12)" for name in SEASONAL),
    "lb.forecast(y(4_000), 100_000, 'high_c', period=1_200, alpha=0.9)",
    "lb.forecast(np.random.default_rng(0).normal(size=200_000), 1, 'sarima', period=4)",
    "lb.forecast(y(8_760), 168, 'demodulation', period=168)",
    "lb.forecast(y(3 * 168), 100_000, 'sarima', period=168)",
    "lb.forecast(y(100_000), 168, 'garch', order=2)",
    "lb.forecast(y(30_000), 1, 'ar', order=17_520)",
    "lb.forecast(y(1_000), 1, 'fvbvs', bandwidth=1e308)",
    "lb.backtest(y(100_000), 'naive', h=168, last=1_000, progress=False).summary()",
    "lb.backtest(y(2_000), 'forlap', h=700, last=3, lower=y(2_000).min()).summary()",
    "lb.local_yw.choose_predictor(y(100_000), 24)",
    "lb.lsw.estimate_spectrum(y(100_000)).autocovariance(168)",
    "lb.lsw.local_pacf(y(100_000), 1_000, 24)",
    "lb.simulate.TVARMA(100, [0.5], burn_in=6_000).covariance()",
]

# Public names that need no case, by the reason why.
NEED_NONE = {
    "It takes no size": """
        use_style simulate.model exercises.names exercises.check datasets.describe datasets.load
        datasets.names
    """,
    "docs/files.md gives the reader's limits, and tests/reading tries them": "read_series read_table",
    "It reads or checks stored results, whose sizes are fixed": """
        studies.load studies.model_tables studies.names studies.published_model_tables studies.verify
    """,
    "It is made by a call within the limits, or reads or draws what one has made": """
        Forecast.index Forecast.interval Forecast.mean Forecast.plot_components Forecast.residuals
        Forecast.coefficients Forecast.std_err Forecast.summary adaptive.AdaptiveDetails.experts
        adaptive.AdaptiveDetails.plot adaptive.AdaptiveDetails.weight_history evaluation.Backtest
        evaluation.Backtest.diebold_mariano evaluation.Backtest.failures
        evaluation.Backtest.kupiec_test linear.LinearPrediction.std_err local_yw.Choice.order
        local_yw.Choice.tied
        local_yw.Choice.window local_yw.PredictionCoefficients.get local_yw.PredictionErrors.best
        local_yw.PredictionErrors.plot local_yw.PredictionErrors.to_frame lsw.FORLAPDetails.p
        lsw.HaarStationarityTest.plot lsw.HaarStationarityTest.rejections lsw.LocalPACF.band
        lsw.LocalPACF.orders lsw.LocalPACF.plot lsw.PriestleySubbaRao.p_value
        lsw.SpectrumEstimate.changes lsw.SpectrumEstimate.interval
        lsw.SpectrumEstimate.plot seasonal.Coherence.entropy seasonal.Coherence.plot
        lsw.TrendEstimate.interval lsw.TrendEstimate.plot
        seasonal.Coherence.select seasonal.Coherence.to_frame seasonal.Demodulation
        seasonal.Demodulation.amplitude seasonal.Demodulation.demodulates
        seasonal.Demodulation.frequencies seasonal.Demodulation.phase
        seasonal.Demodulation.remodulate seasonal.FilterBank.plot seasonal.HighCDetails.pattern
        lsw.CrossSpectrumEstimate.coherence lsw.CrossSpectrumEstimate.partial_coherence
        lsw.CrossSpectrumEstimate.indefinite lsw.CrossSpectrumEstimate.interval
        lsw.CrossSpectrumEstimate.coherence_interval lsw.CrossSpectrumEstimate.plot
        lsw.CrossSpectrumEstimate.plot_coherence
        seasonal.VectorAR.order simulate.LSW.sample
        many.ManyForecasts many.ManyForecasts.summary many.ManyForecasts.failures
        many.ManyForecasts.warnings many.ManyForecasts.get many.ManyForecasts.items
        many.ManyForecasts.keys many.ManyForecasts.values many.ManyBacktests
        many.ManyBacktests.plot many.ManyBacktests.scores many.ManyBacktests.summary
    """,
}
