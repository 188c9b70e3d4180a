"""The traces in probes.csv against time: a panel for each field, and a line for each probe."""

from pathlib import Path

from . import BadInput, literal, snapshots, tables
from .fields import TRACER, Array, label
from .options import Options
from .sheets import Sheet, stack

GAS = ("density", "velocity_x", "velocity_y", "pressure")
MOST_IN_LEGEND = 40


def names_in(header: list[str]) -> list[str]:
    """The probes' names, which may contain underscores."""
    gases = [column.removesuffix("_density") for column, after in zip(header, header[1:])
             if after == column.removesuffix("density") + "velocity_x"]
    is_scalar = all(column.endswith("_u") for column in header[2:])
    return [column.removesuffix("_u") for column in header[2:]] if is_scalar else gases


def traces(path: Path, fields: list[str]) -> tuple[Array, dict[str, dict[str, Array]]]:
    """The time, and each field of each probe."""
    names = names_in(tables.header(path))
    if not names:
        raise BadInput(f"{path} has no columns of probes")
    if "vorticity" in fields:
        raise BadInput("a probe does not record the vorticity")
    stored = [field for field in fields if field in (*GAS, "u") or field.startswith(TRACER)]
    derived = [field for field in fields if field not in stored]
    needed = [*stored, *(GAS if derived else ())]
    columns = tables.read(path, [f"{name}_{field}" for name in names for field in needed])
    result = {name: {field: columns[f"{name}_{field}"] for field in needed} for name in names}
    if derived:
        gas = snapshots.gas_of(path.parent)
        for values in result.values():
            state = [values[field] for field in GAS]
            values.update({field: gas.derive("speed" if field == "velocity" else field, *state)
                           for field in derived})
    return columns["time"], result


def file_of(path: Path) -> Path:
    if path.is_dir() and not (path / "probes.csv").exists():
        raise BadInput(f"{path} has no probes.csv; add a [probe.NAME] section to the input")
    return path / "probes.csv" if path.is_dir() else path


def sheet(paths: list[Path], options: Options) -> Sheet:
    files = [file_of(path) for path in paths]
    is_scalar = all(column.endswith("_u") for column in tables.header(files[0])[2:])
    fields = options.fields or ["u" if is_scalar else "pressure"]
    result = stack(len(fields))
    panels = result.add_panels(len(fields), sharex=True)
    for axes, field in zip(panels, fields):
        axes.set_ylabel(label(field))
    for file in files:
        time, probes = traces(file, fields)
        run = f", {file.resolve().parent.name}" if len(files) > 1 else ""
        for name, values in probes.items():
            for axes, field in zip(panels, fields):
                axes.plot(time, values[field], linewidth=1, label=literal(name + run))
    for axes in panels:
        axes.set(xlim=options.x_range, ylim=options.value_range or options.y_range)
    panels[-1].set_xlabel("time")
    if len(panels[0].lines) <= MOST_IN_LEGEND:
        result.legend_of = panels[:1]
    return result
