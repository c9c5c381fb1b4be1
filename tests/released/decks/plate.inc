# The 2D bodies lie in the middle of this grid, where four tiles meet, so that two ranks share them.
set Dimension = 2
subsection Grid
  set Lower corner = -136, -32
  set Upper corner = 136, 32
  set Spacing      = 1
  set Thickness    = 2
end
subsection Geometry
  set Region = abs(x) < 12 && abs(y) < 7
end
