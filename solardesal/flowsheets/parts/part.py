"""The base of every part. It is defined with the assembly, which calls its methods."""

from solardesal.flowsheets.assembly.part import Part as Part
from solardesal.flowsheets.assembly.part import Stage as Stage
