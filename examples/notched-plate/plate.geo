// A unit square with a notch from the middle of its left edge to its centre.
//
//   gmsh -2 examples/notched-plate/plate.geo

size = 0.0125;

Point(1) = {0, 0, 0, size};
Point(2) = {1, 0, 0, size};
Point(3) = {1, 1, 0, size};
Point(4) = {0, 1, 0, size};
Point(5) = {0, 0.51, 0, size};
Point(6) = {0.5, 0.5, 0, size};
Point(7) = {0, 0.49, 0, size};
For k In {1:7}
  Line(k) = {k, k % 7 + 1};
EndFor
Curve Loop(1) = {1:7};
Plane Surface(1) = {1};

Physical Curve("bottom") = {1};
Physical Curve("top") = {3};
Physical Surface("plate") = {1};
