"""Drive a system with a run's excitation, through its networks, and gather the solutions.

The structure is solved once for a volt at each port and once for each other drive. Everything else is
a small linear combination of those.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from necpy.arrays import Complexes, Floats, Integers
from necpy.errors import fault
from necpy.model.excitation import PlaneWaves, Source, Sources
from necpy.model.job import Run
from necpy.solver.mesh import shapes_of
from necpy.solver.networks import Ports
from necpy.solver.solution import Asymmetry, PowerBudget, Solution, Terminals
from necpy.solver.system import System


class _Currents(NamedTuple):
    """Arrays are (frequencies, cases, ...)."""

    amplitudes: Complexes
    shapes: Complexes
    port_voltage: Complexes
    network_current: Complexes
    port_admittance: Complexes  # (frequencies, ports, ports), of the structure alone


class _Feeds(NamedTuple):
    """Arrays but the first are (frequencies, ...)."""

    segments: Integers
    voltage: Complexes
    current: Complexes
    admittance: Complexes
    power: Floats


def solutions(system: System, run: Run, waves: slice = slice(None)) -> list[Solution]:
    """One for each frequency of the system and, within that, for each of the chosen plane waves."""
    excitation, count = run.excitation, len(system.frequency_mhz)
    if isinstance(excitation, Sources):
        ports = Ports(run.networks, excitation.feeds)
        return _gather(system, run, ports, *_by_sources(system, ports, excitation.feeds), [None])

    from necpy.solver import incident

    incidence: Sequence[tuple[float, float] | None]
    if isinstance(excitation, PlaneWaves):
        angles = incident.arrival_angles(excitation)[waves]
        sides = incident.plane_wave_sides(system.mesh, system.medium, excitation, angles)
        incidence, power = [(theta, phi) for theta, phi in angles.tolist()], np.zeros(count)
    else:
        sides = incident.element_sides(system.mesh, system.medium, excitation)
        incidence, power = [None], incident.element_power(excitation, system.wavelength)
    ports, nothing = Ports(run.networks, ()), np.empty((count, 0), dtype=complex)
    feeds = _Feeds(np.empty(0, dtype=np.int64), nothing, nothing, nothing.reshape(count, 0, 0), power)
    return _gather(system, run, ports, _by_fields(system, ports, sides), feeds, incidence)


def _by_fields(system: System, ports: Ports, sides: Complexes) -> _Currents:
    count, responses = len(ports), _responses(system, ports, sides)
    drawn = shapes_of(system.basis, responses, ports.segments)[..., 0].mT
    applied = np.zeros((count, sides.shape[1]), dtype=complex)
    voltage, flow = ports.respond(drawn[..., :count], drawn[..., count:], applied, system.wavelength)
    amplitudes = responses[:, count:] + voltage.mT @ responses[:, :count]
    shapes = shapes_of(system.basis, amplitudes, np.arange(len(system.mesh.segments)))
    return _Currents(amplitudes, shapes, voltage.mT, flow.mT, drawn[..., :count])


def _by_sources(system: System, ports: Ports, sources: tuple[Source, ...]) -> tuple[_Currents, _Feeds]:
    count, segments = len(ports), np.array([source.segment for source in sources])
    gaps = [n for n, source in enumerate(sources) if source.kind != "slope"]
    slopes = [n for n, source in enumerate(sources) if source.kind == "slope"]
    gap_ports = [ports.number[sources[n].segment] for n in gaps]
    known, sides = _slope_drives(system, segments[slopes])
    responses = _responses(system, ports, sides)
    watched = np.concatenate([ports.segments, segments])
    watched_shapes = shapes_of(system.basis, responses, watched)
    drawn = watched_shapes[..., 0].mT  # (frequencies, watched, drives)

    # The drives that one volt at each source comes to. Of two sources across one segment, the later counts.
    applied = np.zeros((count, len(sources)), dtype=complex)
    for port, n in dict(zip(gap_ports, gaps, strict=True)).items():
        applied[port, n] = 1
    drives = np.zeros((len(drawn), responses.shape[1], len(sources)), dtype=complex)
    if slopes:
        drives[:, count + np.arange(len(slopes)), slopes] = 1
        watched_shapes[:, count:] += known[:, :, watched]
        rows = count + np.array(slopes)
        drawn[:, rows] = _at_end_one(system, watched_shapes[:, :, rows], segments[slopes]).mT
    port_admittance, induced = drawn[:, :count, :count], drawn[:, :count] @ drives
    drives[:, :count], flow = ports.respond(port_admittance, induced, applied, system.wavelength)
    admittance = drawn[:, count:] @ drives
    if ports.networks:
        admittance[:, gaps] += flow[:, gap_ports]

    voltage = _source_voltages(sources, admittance)
    current, weights = (admittance @ voltage)[..., 0], (drives @ voltage).mT
    amplitudes = weights @ responses
    shapes = shapes_of(system.basis, amplitudes, np.arange(len(system.mesh.segments)))
    if slopes:
        shapes[:, 0] += np.einsum("fs,fsnk->fnk", weights[:, 0, count:], known)
    power = (voltage[..., 0] * current.conj()).real.sum(axis=1) / 2
    return (
        _Currents(amplitudes, shapes, weights[..., :count], (flow @ voltage).mT, port_admittance),
        _Feeds(segments, voltage[..., 0], current, admittance, power),
    )


def _responses(system: System, ports: Ports, other_sides: Complexes) -> Complexes:
    """(frequencies, drives, unknowns): for a volt across each port, then for each other side."""
    system.require_open(ports.segments)
    frequencies, others, unknowns = other_sides.shape
    sides = np.zeros((frequencies, len(ports) + others, unknowns), dtype=complex)
    sides[:, np.arange(len(ports)), ports.segments] = -1 / system.electrical_length(ports.segments)
    sides[:, len(ports) :] = other_sides
    return system.solve(sides)


def _slope_drives(system: System, segments: Integers) -> tuple[Complexes, Complexes]:
    """The known current of each slope source, and its right-hand side."""
    shape = len(system.frequency_mhz), len(segments)
    known = np.empty((*shape, len(system.mesh.segments), 3), dtype=complex)
    sides = np.empty((*shape, system.mesh.unknowns), dtype=complex)
    for n, segment in enumerate(segments.tolist()):
        from necpy.solver.slope import slope_current, slope_side

        known[:, n] = slope_current(system.mesh, system.medium, segment)
        sides[:, n] = slope_side(system.mesh, system.medium, known[:, n], system.loads)
    return known, sides


def _at_end_one(system: System, shapes: Complexes, segments: Integers) -> Complexes:
    phase = np.pi * system.electrical_length(segments)[:, None]
    return shapes[..., 0] - shapes[..., 1] * np.sin(phase) - 2 * shapes[..., 2] * np.sin(phase / 2) ** 2


def _source_voltages(sources: tuple[Source, ...], admittance: Complexes) -> Complexes:
    """(frequencies, sources, 1). A current source takes the voltage that makes its current flow."""
    voltage = np.empty((len(admittance), len(sources), 1), dtype=complex)
    voltage[..., 0] = [source.amplitude for source in sources]
    if forced := [n for n, source in enumerate(sources) if source.kind == "current"]:
        wanted, voltage[:, forced] = voltage[:, forced], 0
        rows = admittance[:, forced]
        try:
            voltage[:, forced] = np.linalg.solve(rows[:, :, forced], wanted - rows @ voltage)
        except np.linalg.LinAlgError:
            message = "the current sources contradict each other; give each a segment of its own"
            raise fault(message, sources[forced[-1]].origin) from None
    return voltage


def _gather(
    system: System,
    run: Run,
    ports: Ports,
    currents: _Currents,
    feeds: _Feeds,
    incidence: Sequence[tuple[float, float] | None],
) -> list[Solution]:
    centre = currents.shapes[..., 0]
    structures = [problem.mesh.structure for problem in system.problems for _ in system.medium.wavelength]
    structure_loss = (
        ((centre.real**2 + centre.imag**2) * system.loads.real[:, None]).sum(axis=2) / 2
    ).tolist()
    network_loss = ((currents.port_voltage * currents.network_current.conj()).real.sum(axis=2) / 2).tolist()
    patch_currents = currents.amplitudes[..., centre.shape[2] :] / system.wavelength[:, None, None]
    patch_currents = patch_currents.reshape(*centre.shape[:2], -1, 2)
    joined = ports.segments[: ports.networked]
    joined_current = centre[..., joined]
    found = []
    for f, (frequency_mhz, power) in enumerate(
        zip(system.frequency_mhz.tolist(), feeds.power.tolist(), strict=True)
    ):
        terminals = Terminals(feeds.segments, feeds.voltage[f], feeds.current[f])
        asymmetry = _asymmetry(ports, currents.port_admittance[f]) if run.asymmetry else None
        found += [
            Solution(
                structure=structures[f],
                run=run,
                frequency_mhz=frequency_mhz,
                incidence_deg=angles,
                shapes=currents.shapes[f, case],
                patch_currents=patch_currents[f, case],
                feeds=terminals,
                network_ports=Terminals(
                    joined, currents.port_voltage[f, case, : len(joined)], joined_current[f, case]
                ),
                admittance=feeds.admittance[f],
                power=PowerBudget(power, structure_loss[f][case], network_loss[f][case]),
                asymmetry=asymmetry,
                timing=system.timing,
            )
            for case, angles in enumerate(incidence)
        ]
    return found


def _asymmetry(ports: Ports, admittance: Complexes) -> Asymmetry | None:
    """Each pair of ports is taken relative to the current at the later one, in the order of the cards."""
    if len(ports) < 2:
        return None
    listed = dict.fromkeys(
        [*(s for network in ports.networks for s in network.segments), *ports.segments.tolist()]
    )
    order = np.array([ports.number[segment] for segment in listed])
    later, earlier = (order[index] for index in np.tril_indices(len(order), -1))
    forward = admittance[later, earlier]
    relative = np.abs(forward - admittance[earlier, later]) / np.maximum(np.abs(forward), 1e-300)
    worst = relative.argmax()
    pair = int(ports.segments[later[worst]]), int(ports.segments[earlier[worst]])
    return Asymmetry(float(relative[worst]), pair, float(np.sqrt((relative**2).mean())))
