"""The pumps that raise the feed from a well, and the product to its users."""

from solardesal.flowsheets import modelling as m
from solardesal.flowsheets.assembly.part import Part
from solardesal.flowsheets.inputs import Inputs


class Lifts(Part):
    """A pump for each water maker and each lift. It runs in that maker's hours, so the tank stands at the top."""

    cost_groups = ("lift",)

    def prices_used(self, inputs: Inputs) -> list[str]:
        return ["lift_"] if inputs.feed.lift_m or inputs.demand.lift_m else []

    def build(self) -> None:
        self.pumps = []
        if not self.plant.knows_its_feed:
            self.inputs.require_unset("feed.lift", because="for a water maker that has no seawater ports")
        for maker in self.plant.makers:
            well = self.inputs.feed.lift_m if maker.upstream is None else 0.0
            lifts = {"well": (well, maker.rated_intake), "delivery": (self.inputs.demand.lift_m, maker.nameplate)}
            for name, (height, flow) in lifts.items():
                if height:
                    self.fs.add_component(
                        f"{name}_pump" if maker.is_alone else f"{maker.name}_{name}_pump", pump := m.LiftPump()
                    )
                    pump.lift.fix(height)
                    pump.capacity_factor.unfix()
                    pump.in_step = m.Constraint(expr=pump.capacity_factor == maker.load.running)
                    pump.flow = m.Constraint(expr=pump.capacity == flow)
                    maker.load.followers.append(pump)
                    self.pumps.append(pump)

    def prepare(self) -> None:
        for pump in self.pumps:
            m.evaluate(pump.in_step, pump.flow)
            pump.prepare()
