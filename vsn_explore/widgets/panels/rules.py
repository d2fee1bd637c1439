"""The radio, and what counts as covered."""

from dataclasses import replace
from typing import Any

import ipywidgets as widgets

from ...model import Radio
from .panel import Panel, Widget


class RadioPanel(Panel):
    def build(self) -> list[Widget]:
        self._kept: Radio | None = None  # while it is switched off
        attenuation = widgets.FloatSlider(
            description="Attenuation (τ)",
            max=1,
            step=0.01,
            tooltip="The share of the range left after a wall",
        )
        sliders = [
            self.length(
                "Reach (Rc)", lambda: self._radio.range, lambda to: self._set(range=to), "In open air"
            ),
            self.field(attenuation, lambda: self._radio.attenuation, lambda to: self._set(attenuation=to)),
        ]
        return [
            self.tick("Cameras have a radio", lambda: self.draft.deployment.radio is not None, self._switch),
            self.only_if(lambda: self.draft.deployment.radio, widgets.VBox(sliders)),
        ]

    @property
    def _radio(self) -> Radio:
        return self.draft.deployment.radio or self._kept or Radio(self.draft.next_sensor.range)

    def _set(self, **changes: Any) -> None:
        self.editor.set(("radio", *changes), radio=replace(self._radio, **changes))

    def _switch(self, is_on: bool) -> None:
        self._kept = self._radio
        self.editor.set(radio=self._kept if is_on else None)


class RulesPanel(Panel):
    def build(self) -> list[Widget]:
        k = widgets.IntSlider(description="Views (k)", min=1, tooltip="How many views count as redundant")
        rho = widgets.FloatSlider(
            description="Zone share (\N{GREEK SMALL LETTER RHO})", min=0.01, max=1, step=0.01,
            readout_format=".0%", tooltip="How much of a zone must be seen for it to be covered",
        )  # fmt: skip
        return [
            self.text(lambda: "What counts as enough", "heading"),
            self.field(
                k,
                lambda: self.draft.deployment.k,
                lambda to: self.editor.set("k", k=to),
                max=lambda: max(6, self.draft.deployment.k),
            ),
            self.field(rho, lambda: self.draft.deployment.rho, lambda to: self.editor.set("rho", rho=to)),
        ]
