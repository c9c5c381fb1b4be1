#include "heat.h"

#include "timing.h"

#include "base/text.h"
#include "engine/heat_conduction.h"
#include "simulation/assembly.h"

namespace perideal::benchmarks
{
namespace
{
/// Times the two products on a box with default settings, and prints a row. A `busy` box has a
/// crack and a second material.
void compare_products(const Cell &points, double horizon, bool busy)
{
  const int dim = points[2] > 1 ? 3 : 2;
  Problem problem;
  problem.grid = {dim, {}, 1, points};
  problem.model.horizon_in_spacings = horizon;
  Material material;
  material.name = "first";
  material.elastic_modulus = 1;
  material.density = material.conductivity = material.specific_heat = 1;
  problem.materials = {material};
  if (busy) {
    material.name = "second";
    material.region = {[&](const Position &x, double) { return x[0] + x[1] > 0.6 * points[0]; },
                       Function::Varies::in_space};
    material.elastic_modulus = 2;
    material.conductivity = 5;
    problem.materials.push_back(material);
    const double y = 0.5 * points[1];
    const double x = 0.5 * points[0];
    const double z = points[2];
    problem.cracks = {{"cut", {{0, y, 0}, {x, y, 0}}}};
    if (dim == 3)
      problem.cracks[0].vertices.insert(problem.cracks[0].vertices.end(), {{x, y, z}, {0, y, z}});
  }
  const System system = assemble(problem, {});
  const HeatConduction &conduction = *system.find<HeatConduction>();
  const auto filled = [&](int components) {
    Field field = system.body->fields().make(components);
    std::fill_n(values(*field), components * volume(points), 1.);
    return field;
  };
  const std::array<Field, 4> fields{filled(dim), filled(dim), filled(1), filled(1)};
  const std::vector<double> t =
      race({on_threads(1, [&] { system.force->vmult(*fields[1], *fields[0]); }),
            on_threads(1, [&] { conduction.outflow(*fields[2], values(*fields[3])); })});
  const double scale = 1e9 / static_cast<double>(volume(points));
  print_row({concat(points[0], "×", points[1], dim == 3 ? concat("×", points[2]) : "",
                    ", m = ", horizon, busy ? ", two materials and a crack" : ""),
             system.operator_name, rounded(scale * t[0], 3), rounded(scale * t[1], 3),
             rounded(t[1] / t[0], 2)});
}
} // namespace

void conduction_products()
{
  print_head("A conduction product beside a force product, in ns per point",
             {"Case", "Operator", "Force", "Conduction", "Ratio"});
  for (const bool busy : {false, true}) {
    compare_products({500, 100, 1}, 3.015, busy);
    compare_products({1600, 800, 1}, 3.015, busy);
    compare_products({1600, 800, 1}, 12, busy);
    compare_products({200, 60, 60}, 3.015, busy);
  }
  compare_products({200, 100, 9}, 3.015, false);
  compare_products({100, 60, 60}, 6, false);
}
} // namespace perideal::benchmarks
