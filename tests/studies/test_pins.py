from dataclasses import replace

from lorasp import Case, Component, Decision, Option, Pin
from lorasp.studies.pins import excluding, with_pins, without_pins

TWINS = Case(components=[Component(id=name, part_number="P") for name in ("left", "right")])


def pin_decision(case, component, location, action):
    return with_pins(case, [Pin(component=component, location=location, action=action)])


def pin_stock(case, component, location, quantity):
    return with_pins(case, [Pin(component=component, location=location, quantity=quantity)])


def pin_resource(case, resource, location, installed=True):
    return with_pins(case, [Pin(resource=resource, location=location, installed=installed)])


def test_a_pin_replaces_the_one_on_the_same_thing():
    case = pin_resource(pin_stock(pin_decision(TWINS, "left", "site", "move"), "left", "site", 1), "bench", "site")

    case = pin_resource(
        pin_stock(pin_decision(case, "left", "site", "repair"), "right", "site", 0), "bench", "site", False
    )

    assert case.pins == (
        Pin(component="left", location="site", action="repair"),
        Pin(component="right", location="site", quantity=0),
        Pin(resource="bench", location="site", installed=False),
    )


def test_freeing_a_components_decisions_leaves_the_other_pins():
    case = pin_resource(pin_stock(pin_decision(TWINS, "left", "site", "move"), "left", "site", 1), "bench", "site")

    assert without_pins(case, component="left").pins == case.pins[1:]
    assert without_pins(case, resource="bench").pins == case.pins[:2]
    assert without_pins(case) == TWINS


def test_excluding_an_option_keeps_its_cost():
    option = Option(component="left", location="site", action="repair", cost=5)

    case = excluding(replace(TWINS, options=[option]), [Decision("left", "site", "repair")])

    assert case.options == (replace(option, allowed=False),)
