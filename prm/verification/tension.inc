# What the tension tests share.

set Constants = pull = 1e-3

subsection Materials
  subsection elastic
    set Elastic modulus = 1
  end
end

subsection Solver
  set Type = cg
end

subsection Output
  set Point table = true
end
