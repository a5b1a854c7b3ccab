"""The analysis of variance of Tables 4.4 to 4.6."""

from typing import Any

import pandas as pd

_SOURCES = {
    "C(shape)": "theta",
    "C(n)": "n",
    "C(scale)": "sigma",
    "C(shape):C(n)": "theta*n",
    "C(shape):C(scale)": "theta*sigma",
    "C(n):C(scale)": "n*sigma",
    "Residual": "Error",
}


def anova(coverages: pd.DataFrame) -> tuple[pd.DataFrame, Any]:
    """Analyse one method's coverages by shape, n and scale, with two-way interactions.

    Parameters
    ----------
    coverages : pandas.DataFrame
        A row per setting of a full factorial design, with two or more levels of each factor.

    Returns
    -------
    table : pandas.DataFrame
        Columns source, df, ss, ms, f and p, with the sources named as in the thesis.
    model : statsmodels.regression.linear_model.RegressionResults
        The least-squares fit, for its residuals.
    """
    from statsmodels.formula.api import ols
    from statsmodels.stats.anova import anova_lm

    model = ols("coverage ~ (C(shape) + C(n) + C(scale)) ** 2", coverages).fit()
    table = anova_lm(model).set_axis(["df", "ss", "ms", "f", "p"], axis=1)
    table = table.loc[list(_SOURCES)].rename(index=_SOURCES).astype({"df": int})
    return table.rename_axis("source").reset_index(), model
