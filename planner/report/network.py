"""A small plan's network of operations, in Graphviz's DOT language."""

from itertools import chain, pairwise

from planner.model.errors import InputError
from planner.schedule.explain import Cause, Explainer, critical_path
from planner.schedule.explain.usage import Visit

MOST_NODES = 500


def network(explainer: Explainer) -> str:
    """One node for each lot and step, in bold if it is on the critical path.

    Solid arrows follow an order's routing, dashed ones a machine's sequence, and dotted ones a
    component.
    """
    usage = explainer.usage
    visits = list(chain(*usage.visits.values()))
    if len(visits) > MOST_NODES:
        raise InputError(
            f"The plan has {len(visits):,} steps, and a network of more than {MOST_NODES} cannot "
            "be read. Export the Gantt chart instead."
        )
    nodes = {(visit.order, visit.step): f"n{index}" for index, visit in enumerate(visits)}
    path = critical_path(explainer)
    critical = {(each.order, each.step) for each in path if each.cause in (Cause.WORK, Cause.SETUP)}
    lines = ["digraph plan {", "  rankdir=LR;", '  node [shape=box, fontname="Helvetica"];']
    for visit in visits:
        key = visit.order, visit.step
        bold = ', penwidth=3, color="#b42318"' if key in critical else ""
        lines.append(f'  {nodes[key]} [label="{_label(visit)}"{bold}];')
    for chains, style in ((usage.visits, "solid"), (usage.sequences, "dashed")):
        for before, after in chain(*map(pairwise, chains.values())):
            tail, head = nodes[before.order, before.step], nodes[after.order, after.step]
            lines.append(f"  {tail} -> {head} [style={style}];")
    supplies = ((explainer.material.supplier(peg), peg) for peg in usage.plan.pegging)
    for supplier, peg in supplies:
        if supplier is not None:
            tail = nodes[supplier, usage.visits[supplier][-1].step]
            lines.append(f"  {tail} -> {nodes[peg.order, peg.step]} [style=dotted];")
    return "\n".join([*lines, "}", ""])


def _label(visit: Visit) -> str:
    lines = (
        f"{visit.order}, step {visit.step}",
        visit.facility,
        f"{visit.start:.10g} to {visit.end:.10g}",
    )
    escapes = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;", "\n": " ", "\r": " "})
    return "\\n".join(line.translate(escapes) for line in lines)
