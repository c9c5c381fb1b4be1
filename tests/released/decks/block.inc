# The 3D bodies are two tiles long in z, so that two ranks share them.
set Dimension = 3
subsection Grid
  set Lower corner = 0, -4, 0
  set Upper corner = 4, 4, 14
  set Points       = 4, 8, 14
end
subsection Model
  set Type                = state-based
  set Horizon in spacings = 2.015
end
subsection Cracks
  subsection notch
    set Vertices = -1, 0, -1; 5, 0, -1; 5, 0, 5.2; -1, 0, 4.2
  end
end
