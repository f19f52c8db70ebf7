"""The wind turbine's bearing through its emergency stop: python docs/images/smearing.py"""

from pictures import EXAMPLES, save

from bearinglab import load_case, simulate
from bearinglab.report.simulation.figures import simulation_figures

case = load_case(EXAMPLES / "wind-nu2326.toml", ["operation.event=synthetic-emergency-stop.csv"])
run = simulate(case, history=True)
assert run.history is not None
figures = dict(simulation_figures(case, run, run.history))
save("smearing", figures["event"], figures["slip"])
