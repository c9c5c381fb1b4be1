// Half a ring with the radii 4 and 8 and the height 3: hexahedra at x > 0, and prisms at x < 0.
// A cap of the same height lies on one of the two, and is filled with tetrahedra. On the hexahedra
// it needs pyramids too, which Gmsh cannot write to all formats.
DefineConstant[pyramids = 1];
Point(1) = {0, 0, 0};
Point(2) = {4, 0, 0};
Point(3) = {8, 0, 0};
Point(4) = {0, 8, 0};
Point(5) = {0, 4, 0};
Point(6) = {-4, 0, 0};
Point(7) = {-8, 0, 0};
Line(1) = {2, 3};
Circle(2) = {3, 1, 4};
Line(3) = {4, 5};
Circle(4) = {5, 1, 2};
Circle(5) = {4, 1, 7};
Line(6) = {7, 6};
Circle(7) = {6, 1, 5};
Curve Loop(1) = {1:4};
Curve Loop(2) = {5, 6, 7, -3};
Plane Surface(1) = {1};
Plane Surface(2) = {2};
Transfinite Curve{1, 3, 6} = 2;
Transfinite Curve{2, 4, 5, 7} = 3;
Transfinite Surface{1, 2};
Recombine Surface{1};
base[] = Extrude{0, 0, 3}{Surface{1, 2}; Layers{1}; Recombine;};
cap[] = Extrude{0, 0, 3}{Surface{base[pyramids ? 0 : 6]};};
Transfinite Curve{Boundary{Surface{cap[0]};}} = 3;
Mesh.MeshSizeMin = 10;
Mesh.ElementOrder = 2;

Physical Volume("left", 5) = {base[7]};
Physical Volume("right", 6) = {base[1]};
Physical Volume("all", 7) = {Volume{:}};
Physical Surface("inner", 3) = {base[0], base[6]};
