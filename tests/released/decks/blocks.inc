# A rough platen presses a loose block onto a held base, and drags it along.
include patch.inc
subsection Materials
  subsection base
    set Elastic modulus = 1
    set Density         = 1
  end
  subsection block
    set Region          = y > 0
    set Elastic modulus = 1
    set Density         = 1
  end
end
subsection Interfaces
  subsection sole
    set Materials = base, block
    set Bonded    = false
  end
end
subsection Contact
  set Enabled  = true
  set Friction = 0.3
end
subsection Constraints
  subsection ground
    set Region       = y < -4
    set Displacement = 0; 0
  end
end
subsection Impactors
  subsection platen
    set Shape        = plane
    set Center       = 0, 5.5
    set Normal       = 0, -1
    set Displacement = 2e-3*(start + t); -5e-4*(start + t)
    set Friction     = 1
  end
end
