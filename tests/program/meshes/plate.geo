// A plate of 20 x 10 with a hole of radius 3: triangles on the left, quadrilaterals on the right.
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 10, 10};
Rectangle(2) = {10, 0, 0, 10, 10};
Disk(3) = {5, 5, 0, 3};
BooleanDifference(4) = {Surface{1}; Delete;}{Surface{3}; Delete;};
Coherence;
Recombine Surface{2};
Mesh.MeshSizeMin = 10;
Mesh.ElementOrder = 2;

// The groups overlap, and the curves include the inner one between the halves.
Physical Surface("left", 5) = {4};
Physical Surface("right", 6) = {2};
Physical Surface("all", 7) = {2, 4};
Physical Curve("edges", 3) = {Curve{:}};
