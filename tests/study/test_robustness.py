"""Gains over the uncertain inputs, on synthetic responses in which it is known which of them hold."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from known_optima import GUIDE, IMPACT, POWER, ROOM, WHIRL, coded, of_guide, page

from bearinglab.study import open_study
from bearinglab.study.estimates import paired_change
from bearinglab.study.plan import make_plan
from bearinglab.study.robustness import judge, spreads
from bearinglab.study.uncertain import spread_over

OIL, UNBALANCE = "lubricant.oil_fraction", "cage.unbalance_g_mm"


def test_a_gain_that_flips_depends_on_the_input_that_flips_it(chen, model, tmp_path):
    def truth(case):
        """At the bound, impact gains 10 to 30 %, and whirl from +10 % without unbalance to -10 % with 3 g mm."""
        wider = coded(case)[1]
        return {
            IMPACT: 200 * (1 - wider * (0.1 + 10 * (case.lubricant.oil_fraction - 0.005))),
            WHIRL: 0.5 * (1 - 0.1 * wider * (1 - case.cage.unbalance_g_mm / 1.5)),
            POWER: 400 * (1 + 10 * case.lubricant.oil_fraction),
        }

    model(truth, 0.01)
    uncertain = {OIL: [0.005, 0.025], UNBALANCE: [0, 3]}
    study = model.study(
        of_guide(chen, minimize=[IMPACT, WHIRL, POWER], hold_levels=True, uncertain=uncertain)
    )
    found = study.robustness
    assert [(each.verdict, each.depends_on) for each in found.values()] == [
        ("holds", ()),
        ("depends", (UNBALANCE,)),
        ("no_gain", ()),
    ]
    assert found[IMPACT].change_pct == pytest.approx((-30, -10), abs=1.5)
    assert found[WHIRL].change_pct == pytest.approx((-10, 10), abs=1.5)
    assert study.worth_measuring == UNBALANCE
    # Those that the case leaves out get a range too.
    assert {"cage.pocket_friction", "contact.damping_s_m"} < set(study.assumed["study.uncertain"])

    html = page(study, tmp_path)
    assert "(depends on cage unbalance)" in html and "most worth measuring is cage unbalance" in html
    assert open_study(tmp_path).robustness == found


@pytest.mark.parametrize(
    ("other_is_fragile", "best"), [(False, 0.05 + ROOM[GUIDE]), (True, 0.52 - ROOM[GUIDE])]
)
def test_a_near_equal_design_far_away_is_preferred_if_its_gains_hold(chen, model, other_is_fragile, best):
    def truth(case):
        """The loosest cage is the best, by a little, until it is out of balance. The tightest is nearly as good."""
        place = np.log(case.clearance.guide_mm / 0.195) / 0.92
        loose, tight = max(place, 0) ** 2, min(place, 0) ** 2
        fragile = (loose + tight * other_is_fragile) * case.cage.unbalance_g_mm
        return {IMPACT: 200 - 60 * loose - 45 * tight + 40 * fragile, POWER: 400 - 80 * loose - 105 * tight}

    model(truth, 0.002)
    study = model.study(of_guide(chen, minimize=[IMPACT, POWER], uncertain={UNBALANCE: [0, 3]}))
    assert study.optimum.factors[GUIDE] == pytest.approx(best, abs=0.001) and study.region.contains([best])
    assert study.robustness[IMPACT].verdict == ("depends" if other_is_fragile else "holds")
    assert study.robustness_of("alternative1")[IMPACT].verdict == "depends"


def test_a_cage_that_flips_at_one_sample_does_not_hide_the_losses_at_others(chen):
    plan = make_plan(of_guide(chen, uncertain={OIL: [0.005, 0.025]}))[0]
    plan = replace(plan, uncertain={OIL: plan.uncertain[OIL]})
    # Every fourth set loses 30 %, and the others gain 40 %. The one that was repeated flips between the two.
    pair = np.append(np.arange(24), [0, 0])
    after = np.append(np.where(np.arange(24) % 4 == 0, 130.0, 60.0), [130.0, 45.0])
    runs = pd.DataFrame({"pair": pair, "seed": range(26), OIL: 0.005 * 5 ** (pair / 23)})
    table = pd.concat(
        [runs.assign(kind=k, **{IMPACT: v}) for k, v in (("baseline", 100.0), ("optimum", after))]
    )
    confirmed = table[table["pair"] % 4 != 0].assign(**{IMPACT: lambda t: t[IMPACT] + t["seed"] % 3})
    gain = {IMPACT: paired_change([100.0, 101.0], [60.0, 60.0], "minimize")}
    found = judge(spreads(table, plan, confirmed=confirmed), gain, plan, ())[IMPACT]
    assert found.verdict == "depends" and found.change_pct == pytest.approx((-40, 30), abs=1)


def test_noise_alone_is_seldom_called_a_gain_at_some_inputs(chen):
    plan = make_plan(of_guide(chen, uncertain={OIL: [0.005, 0.025], UNBALANCE: [0, 3]}))[0]
    plan = replace(plan, uncertain={key: plan.uncertain[key] for key in (OIL, UNBALANCE)})
    # 24 sets of inputs, of which four ran four times.
    pair = np.concatenate([np.arange(24), np.repeat(np.arange(4), 3)])
    unit = spread_over(24, 2, 0)[pair]
    runs = pd.DataFrame(
        {"pair": pair, "seed": range(36), OIL: 0.005 * 5 ** unit[:, 0], UNBALANCE: 3 * unit[:, 1]}
    )
    table = pd.concat([runs.assign(kind="baseline"), runs.assign(kind="optimum")])
    level = {IMPACT: paired_change([1.0, 2.0], [2.0, 1.0], "minimize")}
    random, verdicts = np.random.default_rng(0), []
    for _ in range(100):
        found = spreads(table.assign(**{IMPACT: random.normal(200, 8, len(table))}), plan)
        verdicts.append(judge(found, level, plan, ())[IMPACT].verdict)
    assert verdicts.count("no_gain") >= 95
