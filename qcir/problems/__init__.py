"""Problems as formulas: model checking, exact synthesis, and families of known truth."""
