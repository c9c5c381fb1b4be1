# A held plate expands as a lamp heats it, while the air cools it.
include patch.inc
subsection Materials
  subsection solid
    set Elastic modulus   = 1
    set Density           = 1
    set Thermal expansion = 1e-4
    set Conductivity      = 0.5
    set Specific heat     = 1
  end
end
subsection Constraints
  subsection wall
    set Region       = x < -6
    set Displacement = 0; 0
  end
end
subsection Heating
  subsection lamp
    set Region = y > 5
    set Flux   = 1 + (start + t)/20
  end
  subsection air
    set Region           = x > 7
    set Film coefficient = 0.2
    set Ambient          = -5
  end
end
