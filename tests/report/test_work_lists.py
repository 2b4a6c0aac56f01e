from planner.report.work_lists import work_lists
from tests.report.runs import small_run


def lines(resource):
    (found,) = (each for each in work_lists(*small_run()) if each.resource == resource)
    return [
        (day, line.start, line.end, line.work, line.where, line.helpers)
        for day, lines in found.days
        for line in lines
    ]


def test_a_machine_lists_its_set_ups_and_lots_by_day():
    assert lines("Lathe") == [
        ("Sat 27 Mar", 0, 3, "Run", "", ""),
        ("Sun 28 Mar", 3, 4, "Set-up", "", "Setter"),
        ("Sun 28 Mar", 4, 6, "Run", "next Fräse", ""),
    ]


def test_operators_and_vehicles_are_told_where_to_be():
    assert lines("Setter") == [("Sun 28 Mar", 3, 4, "Set-up", "Lathe", "")]
    assert lines("Cart") == [("Sun 28 Mar", 7, 8, "Move", "Lathe → Fräse", "")]
