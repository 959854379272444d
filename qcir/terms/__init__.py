"""The values that Python users build. They know no solver."""

from qcir.terms import vectors as vectors  # a formula's arithmetic needs words, whichever module is asked for
