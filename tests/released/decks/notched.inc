# Grips pull a notched plate apart, by the travel that a table gives.
include patch.inc
subsection Tables
  subsection travel
    set File = pull.csv
  end
end
subsection Cracks
  subsection notch
    set Vertices = -9, 0; -3.2, 0
  end
end
subsection Constraints
  subsection grips
    set Region       = abs(y) > 4 && x < 0
    set Displacement = 0; sign(y)*travel(start + t)
  end
end
