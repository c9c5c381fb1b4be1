// The source of bracket.msh: gmsh -2 bracket.geo
// An L-shaped bracket in millimetres, with a round insert. Physical surfaces become labels.
size = 6;
Point(1) = {0, 0, 0, size};   Point(2) = {25, 0, 0, size};  Point(3) = {25, 35, 0, size};
Point(4) = {70, 35, 0, size}; Point(5) = {70, 60, 0, size}; Point(6) = {0, 60, 0, size};
For i In {1:6}
  Line(i) = {i, i % 6 + 1};
EndFor
Point(7) = {58, 47.5, 0, size};
Point(8) = {51, 47.5, 0, size/2}; Point(9) = {65, 47.5, 0, size/2};
Circle(7) = {8, 7, 9}; Circle(8) = {9, 7, 8};
Curve Loop(1) = {1:6}; Curve Loop(2) = {7, 8};
Plane Surface(1) = {1, 2}; Plane Surface(2) = {2};
Physical Surface("resin", 1) = {1};
Physical Surface("insert", 2) = {2};
