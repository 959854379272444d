"""The values that Python users build. They know no solver."""
