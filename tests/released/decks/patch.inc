# A small body in the middle of a grid, where tiles meet, so that two ranks share it. A stage sets
# `start` to the time of its checkpoint, and so goes on with the same loads.
set Dimension = 2
set Constants = start = 0
subsection Grid
  set Lower corner = -136, -32
  set Upper corner = 136, 32
  set Spacing      = 1
end
subsection Geometry
  set Region = abs(x) < 8 && abs(y) < 6
end
subsection Solver
  set Operator = stencil
end
subsection Output
  set Format      = none
  set Probes      = 3.5, 1.5
  set Point table = true
end
