"""The radio, and what counts as covered."""

from dataclasses import replace

import ipywidgets as widgets

from ...model import Radio
from .panel import Panel, Tie, Widget, shares


class RadioPanel(Panel):
    def build(self) -> list[Widget]:
        self._kept: Radio | None = None  # while it is switched off
        sliders = [
            self.slider("Range (Rc), {unit}", *self._tie("range"), self.lengths(least=1), "In open air"),
            self.slider("Attenuation (τ)", *self._tie("attenuation"), shares(), "Range left after a wall"),
        ]
        return [
            self.tick("Cameras have a radio", lambda: self.draft.deployment.radio is not None, self._switch),
            self.only_if(lambda: self.draft.deployment.radio, widgets.VBox(sliders)),
        ]

    @property
    def _radio(self) -> Radio:
        return self.draft.deployment.radio or self._kept or Radio(self.draft.next_sensor.range)

    def _tie(self, name: str) -> Tie:
        return (
            lambda: getattr(self._radio, name),
            lambda to: self.editor.set(("radio", name), radio=replace(self._radio, **{name: to})),
        )

    def _switch(self, is_on: bool) -> None:
        self._kept = self._radio
        self.editor.set(radio=self._kept if is_on else None)


class RulesPanel(Panel):
    def build(self) -> list[Widget]:
        rho = "Zone share (\N{GREEK SMALL LETTER RHO})"
        return [
            self.text(lambda: "What counts as enough", "heading"),
            self.slider("Views (k)", *self._tie("k"), (range(1, 7), int), "How many views are redundant"),
            self.slider(rho, *self._tie("rho"), shares(least=1), "How much of a zone must be seen"),
        ]

    def _tie(self, name: str) -> Tie:
        return lambda: getattr(self.draft.deployment, name), lambda to: self.editor.set(name, **{name: to})
