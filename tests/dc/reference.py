"""The paper's equations, written plainly in money and bond holdings, one cohort at a time."""

import math


def spot(factors, term, decay=0.7308):
    level, slope, curvature = factors
    x = decay * term
    loading = (1 - math.exp(-x)) / x
    return level + slope * loading + curvature * (loading - math.exp(-x))


def bond_price(rate_at, retires, now=0.0, cola=0.02, years=20, per_year=1):
    """Equation (15), with `retires` and `now` counted from the date in whose money it pays 1."""
    due = [retires + h / per_year for h in range(1, years * per_year + 1)]
    values = ((1 + cola) ** t * math.exp(-(t - now) * rate_at(t - now)) for t in due)
    return sum(values) / per_year


def protected_share(rule, kappa, affordable, target, best_surplus):
    cfr = max(1 - (1 - kappa) * target / affordable, 0)
    return {
        "FR": kappa,
        "CFR": cfr,
        "FR*": kappa * (1 + best_surplus / affordable),
        "CFR*": cfr + kappa * best_surplus / affordable,
    }[rule]


def run_account(rule, contributions, prices, equities, index, ages, kappa, target):
    """Assets, liability and floor at each date. `equities` and `index` are growth factors."""
    assets = affordable = best = 0.0
    rows = []
    for now, (paid, price) in enumerate(zip(contributions, prices, strict=True)):
        assets += paid
        affordable += paid / price
        best = max(best, assets / price - affordable)
        share = 0 if "TDF" in rule else protected_share(rule, kappa, affordable, target, best)
        rows.append((assets, affordable * price, share * affordable))
        if now == len(equities):
            break
        if "TDF" in rule:
            weight = 1 - ages[now] / 100
            bonds = index[now] if rule == "TDF" else prices[now + 1] / price
            assets *= weight * equities[now] + (1 - weight) * bonds
        else:
            weight = (assets - share * affordable * price) / assets
            assets *= weight * equities[now] + (1 - weight) * prices[now + 1] / price
    return rows
