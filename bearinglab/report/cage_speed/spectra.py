"""The figure of a vibration record: its spectra, with the lines that gave the speeds."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bearinglab.report.figures import BLUE, GREEN, GREY, ORANGE, RED, new_figure
from bearinglab.signals.lines import BPFI, BPFO, family_label
from bearinglab.signals.spectra import Spectrum
from bearinglab.signals.vibration import VibrationAnalysis

_PASSES_SHOWN = 4.4
_MARKS = {
    "shaft": ("s", GREEN),
    "cage": ("D", "#CC79A7"),
    BPFO: ("v", RED),
    BPFI: ("^", ORANGE),
    "roller spin": ("o", "black"),
}


def spectra_figure(analysis: VibrationAnalysis) -> Figure:
    """The spectrum above the clearest envelope spectrum. Without a result, only pure rolling is marked."""
    figure, axes = new_figure(len(analysis.spectra), 1, size=(8, 1 + 2.4 * len(analysis.spectra)))
    for ax, spectrum in zip(axes, analysis.spectra, strict=True):
        _draw(ax, spectrum, analysis)
    axes[-1].set_xlabel("Frequency (Hz)")
    handles = {
        label: handle for ax in axes for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)
    }
    figure.legend(handles.values(), handles, loc="outside lower center", ncols=4, frameon=False, fontsize=9)
    result = analysis.result
    title = "No clear line of the bearing"
    if result:
        title = (
            f"Cage {result.cage_speed_rpm:.5g} r/min, shaft {result.shaft_speed_rpm:.5g} r/min, "
            f"slip {result.cage_slip_pct:.2f} %"
        )
        if result.rivals_rpm:
            title += f"\nThe record also fits {' or '.join(f'{rpm:.5g}' for rpm in result.rivals_rpm)} r/min"
    figure.suptitle(title)
    return figure


def _draw(ax: Axes, spectrum: Spectrum, analysis: VibrationAnalysis) -> None:
    lines = analysis.result.lines if analysis.result else ()
    own = [line["frequency_Hz"] for line in lines if line["family"] != "shaft"]
    end = max(_PASSES_SHOWN * analysis.rolling_passes_Hz[0], 1.1 * min(own, default=0))
    end = min(end, analysis.spectra[0].frequency[-1])
    shown = spectrum.frequency <= end
    frequency, amplitude = spectrum.frequency[shown], np.sqrt(spectrum.power[shown])
    amplitude *= 100 if spectrum.band else 1 / (amplitude.max() or 1.0)
    ax.plot(frequency, amplitude, color=BLUE, linewidth=0.7)
    for name, style, rolling in zip(("BPFO", "BPFI"), ("--", ":"), analysis.rolling_passes_Hz, strict=True):
        ax.axvline(rolling, color=GREY, linestyle=style, linewidth=1, zorder=1, label=f"{name} without slip")
    stands = (spectrum.power / spectrum.noise())[shown]
    for line in lines:
        near = np.abs(frequency - line["frequency_Hz"]) <= spectrum.bin_Hz
        if near.any() and stands[near].max() > 3 + 3 / spectrum.averages:
            family = line["family"].removesuffix(" side band")
            marker, colour = _MARKS[family]
            side = family != line["family"]
            place = line["frequency_Hz"], 1.25 * amplitude[near].max()
            fill = "none" if side else colour
            ax.plot(
                *place,
                marker,
                color=colour,
                markerfacecolor=fill,
                markersize=5,
                label=family_label(line["family"]),
            )
            if not side and family != "cage":
                ax.annotate(
                    str(line["order"]), place, (0, 5), textcoords="offset points", ha="center", size=8
                )
    floor = max(float(np.median(amplitude)) / 4, 1e-5 * amplitude.max(), 1e-12)
    ax.set(yscale="log", xlim=(0, end), ylim=(floor, 3 * max(amplitude.max(), floor)))
    band = spectrum.band
    ax.set_title(
        f"Envelope of {band.low:.0f} to {band.high:.0f} Hz" if band else "Spectrum", loc="left", size=10
    )
    ax.set_ylabel("% of the mean envelope" if band else "Amplitude / largest")
