"""Views of what necpy has solved, which can give any field that a picture needs."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from necpy.arrays import Floats
from necpy.figures import beam
from necpy.figures.beam import Beam
from necpy.model.excitation import Sources
from necpy.model.job import Job, Run, Stage
from necpy.model.requests import NearFieldRequest
from necpy.model.structure import QUADRANTS, Structure
from necpy.plot.views import Cut, FieldKind, Geometry, Plane, Subject, View
from necpy.result import Result
from necpy.solver.fields import NearField, Pattern
from necpy.solver.observe import observe
from necpy.solver.solution import Solution

_CORNERS = QUADRANTS / 2


class SolvedView(View):
    radiates = has_sphere = True
    planes = "azimuth", "elevation"

    def __init__(self, solution: Solution) -> None:
        self._solution = solution
        self.frequency_mhz = solution.frequency_mhz
        self.currents = solution.currents
        self.incidence_deg = solution.incidence_deg
        self.gain_unit = "dB λ²" if solution.incidence_deg else "dBi"

    @cached_property
    def geometry(self) -> Geometry:
        return _geometry(self._solution.structure, self._solution.run)

    @cached_property
    def beam(self) -> Beam:
        return beam.peak(self._solution)

    def front_to_back_db(self, theta_deg: float, phi_deg: float) -> float:
        return beam.front_to_back_db(beam.toward(self._solution, theta_deg, phi_deg))

    def gain_dbi(self, theta_deg: float, phi_deg: float) -> float:
        return beam.gain_dbi(self._solution, theta_deg, phi_deg)

    def cut(self, plane: Plane, fixed_deg: float) -> Cut:
        fixed = np.array([fixed_deg], dtype=float)
        step = min(0.5, min(beam.grid_steps_deg(self._solution)) / 6)
        if plane == "azimuth":
            phi = _span(0, 360, step)
            return Cut(fixed_deg, phi, beam.far_field(self._solution, fixed, phi))
        lowest = beam.lowest_deg(self._solution)
        theta = _span(-lowest, lowest, step)
        return Cut(fixed_deg, theta, beam.far_field(self._solution, theta, fixed))

    def sphere(self) -> Pattern:
        theta_step, phi_step = np.clip(np.array(beam.grid_steps_deg(self._solution)) / 4, (1, 1.5), 3)
        theta = _span(0, beam.lowest_deg(self._solution), theta_step)
        return beam.far_field(self._solution, theta, _span(0, 360, phi_step))

    def near_field(self, kind: FieldKind, points: Floats) -> NearField:
        field = observe(self._solution, NearFieldRequest(kind, points))
        assert isinstance(field, NearField)
        return field


def solved(name: str, result: Result) -> Subject:
    views: list[View] = []
    for steps in result.outcomes:
        for step in steps:
            if step.start != Stage.FIELDS:
                views.append(SolvedView(step.solution))
            views[-1].near_fields = [
                *views[-1].near_fields,
                *(f for f in step.fields if isinstance(f, NearField) and f.points.size),
            ]
    reference = result.jobs[0].reference_impedance
    return Subject(name, views, result.frequency_mhz, result.impedance, result.setup, reference)


def unsolved(name: str, jobs: tuple[Job, ...]) -> Subject:
    """The structures alone."""
    blank = Run(np.empty(0), Sources(()))
    views = [View(_geometry(job.structure, job.runs[0] if job.runs else blank)) for job in jobs]
    nothing = np.empty((len(views), 0), dtype=complex)
    frequency = np.full(len(views), np.nan)
    return Subject(name, views, frequency, nothing, np.arange(len(views)), jobs[0].reference_impedance)


def _geometry(structure: Structure, run: Run) -> Geometry:
    patches = structure.patches
    return Geometry(
        structure.segments.ends,
        patches.centre[:, None] + _CORNERS @ patches.tangents * np.sqrt(patches.area)[:, None, None],
        [feed.segment for feed in run.feeds],
        sorted({segment for load in run.loads if not load.distributed for segment in load.segments}),
        [network.segments for network in run.networks],
        run.ground.present,
    )


def _span(start: float, stop: float, step: float) -> Floats:
    return np.linspace(start, stop, round((stop - start) / step) + 1)
