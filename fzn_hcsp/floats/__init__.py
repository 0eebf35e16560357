"""Models with floats. Only such a model loads this package. Start with `solver`.

`rescaling` restates one whose integers determine its floats as an integer model. For any other,
`mixed` couples the integer search to intervals and an LP. docs/internals/floats.md has the methods.
"""
