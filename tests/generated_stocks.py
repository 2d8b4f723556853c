"""Seeded stocks that use the operating model's settings in many combinations."""

import numpy as np
from scenarios import history, strategy
from slow_projection import SlowModel

FIRST, LAST = 2001, 2009


def generated(seed, by_year=True):
    """A scenario, without a start, a history or strategies."""
    random = np.random.default_rng(seed)
    first, count, sexes = random.integers(4), random.integers(3, 8), random.integers(1, 3)

    def chance(probability=0.5):
        return random.random() < probability

    def changing(one):
        if not (by_year and chance(0.25)):
            return one()
        return {"by_year": {year: one() for year in (FIRST - 1, 2004, 2007)}, "interpolate": chance()}

    def at_age(low, high, rising=False):
        def one():
            values = random.uniform(low, high, count)
            return (np.sort(values) if rising else values).tolist() if chance(0.85) else float(values[0])

        return changing(lambda: {"female": one(), "male": one()} if sexes == 2 and chance() else one())

    def some(**values):
        return {key: value for key, value in values.items() if chance()}

    form = ["beverton_holt", "ricker", "hockey_stick"][seed % 3]
    stock = {
        "ages": {"first": int(first), "last": int(first + count - 1), "plus_group": chance()},
        "sexes": int(sexes),
        "natural_mortality": at_age(0.1, 0.6),
        "weight": at_age(0.2, 9, rising=True),
        "spawning_time": float(random.choice([0, 0, 0.3, 0.75, 1])),
        "recruitment": {"model": form, "steepness": random.uniform(0.65, 1.5 if form == "ricker" else 0.95)},
        **some(catch_weight=at_age(0.3, 10, rising=True)),
    }
    if chance(0.3):
        stock["fecundity"] = at_age(0.1, 6, rising=True)
    else:
        stock |= {
            "maturity": at_age(0.1, 1, rising=True),
            **some(spawning_weight=at_age(0.2, 9, rising=True)),
        }
    stock["recruitment"] |= {"r0": 1e6} if chance(0.7) else {"ssb0": 8000.0}
    stock["recruitment"] |= some(multiplier=changing(lambda: random.uniform(0.9, 1.3)))
    if sexes == 2:
        stock["recruitment"]["female_share"] = random.uniform(0.3, 0.7)
    fleets = {
        f"gear{number}": {
            "selectivity": at_age(0.05, 1.4),
            "share": changing(lambda: random.uniform(0.1, 1)),
            **some(catch_weight=at_age(0.3, 10, rising=True)),
        }
        for number in range(random.integers(1, 4))
    }
    document = {
        "replicates": 1,
        "years": {"first": FIRST, "last": LAST},
        "stock": stock,
        "fleets": fleets,
        "allocation": "catch" if chance() else "f",
        "max_f": random.uniform(0.8, 3),
        "when_unattainable": str(random.choice(["cap", "close", "close_for_good"])),
        "output": {"sample": "all"},
        **some(f_ages=[int(first + 1), int(first + count - 1 - chance())]),
    }
    if chance(0.3):
        stock["recruitment"] = _with_a_and_b(form, SlowModel(document).spawners0)
    return document


def _with_a_and_b(form, spawners):
    a, b = (4 / spawners, 1e-6 / spawners) if form == "ricker" else (1e6, 1.5e5 * spawners)
    return {"model": form, "a": a, "b": b}


def generated_projection(seed):
    """A whole scenario with a schedule, which is sometimes out of reach; what that sets; and its values."""
    document, random = generated(seed), np.random.default_rng([seed, 1])
    stock = document["stock"]
    count = stock["ages"]["last"] - stock["ages"]["first"] + 1
    female, male = (1e6 * random.uniform(0.3, 1, (2, count)) * 0.7 ** np.arange(count)).tolist()
    starts = [{"numbers": female}, {"equilibrium_f": 0.08}, {"depletion": 0.7}]
    starts += [{"numbers": {"female": female, "male": male}}] * (stock["sexes"] == 2)
    stock["initial"] = starts[random.integers(len(starts))]
    scale = {"catch": SlowModel(document).equilibrium(0.15)["yield"], "f": 0.25}

    def targets(control, years):
        return (scale[control] * random.choice([0, 0.4, 0.8, 1, 1.3, 2, 14], years)).tolist()

    past, control = (str(name) for name in random.choice(["f", "catch", "catch"], 2))
    document["history"] = history(past, targets(past, random.integers(4)), FIRST)
    values = targets(control, LAST - FIRST + 1 - len(document["history"]))
    document["strategies"] = [strategy("schedule", **{control: values})]
    return document, control, values
