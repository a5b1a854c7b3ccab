"""The long-run availability of equipment that fails and is repaired."""

from lifeboot.repairable.estimate import Availability, availability
from lifeboot.repairable.thompson import AvailabilityTest, thompson_power

__all__ = ["Availability", "AvailabilityTest", "availability", "thompson_power"]
