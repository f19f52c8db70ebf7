"""The heat balance of aero-118, its clearances and its cold start: python docs/images/heat.py"""

from pictures import EXAMPLES, save

from bearinglab import load_case, simulate
from bearinglab.report.heat.figures import clearance_figure, heat_figure, warm_up_figure

balance = simulate(load_case(EXAMPLES / "aero-118.toml")).balance
save("heat", heat_figure(balance), clearance_figure(balance.steps_mm), warm_up_figure(balance))
