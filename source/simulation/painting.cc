#include "simulation/painting.h"

#include "base/text.h"

#include <perideal/base/errors.h>

namespace perideal
{
namespace
{
/// The part of a region that has some label, or a given one.
Function labelled(Function region, std::shared_ptr<const Labels> labels,
                  std::optional<std::int64_t> wanted = std::nullopt)
{
  return {[within = std::move(region), all = std::move(labels), wanted](const Position &x, double) {
            const std::optional<std::int64_t> label = all->at(x);
            return label && (!wanted || label == wanted) ? within(x) : 0;
          },
          Function::Varies::in_space};
}

void check_labels(const std::vector<Material> &materials, const std::vector<std::int64_t> &present)
{
  constexpr std::size_t most_listed = 12;
  std::vector<std::string> listed;
  for (std::size_t i = 0; i < present.size() && i <= most_listed; ++i)
    listed.push_back(i < most_listed ? std::to_string(present[i]) : "...");
  for (const Material &material : materials)
    if (material.label && !std::binary_search(present.begin(), present.end(), *material.label))
      throw InputError("Materials/" + material.name + "/Label",
                       present.empty() ? "has no meaning without a Geometry/File. Use a Region."
                                       : concat("no point has the label ", *material.label,
                                                ". The labels are: ", joined(listed, ", "), "."));
}
} // namespace

PaintedProblem painted(Problem problem)
{
  const std::shared_ptr<const GeometrySource> source =
      std::exchange(problem.geometry.source, nullptr);
  if (!source) {
    check_labels(problem.materials, {});
    return {std::move(problem)};
  }

  const auto labels = std::make_shared<const Labels>(*source, problem.grid);
  if (labels->present().empty())
    throw InputError(
        "Geometry/File",
        "the part holds no point of the grid. Look at the Spacing, the corners and the units.");
  check_labels(problem.materials, labels->present());
  problem.geometry.region = labelled(problem.geometry.region, labels);
  for (Material &material : problem.materials)
    if (material.label)
      material.region = labelled(material.region, labels, material.label);
  return {std::move(problem), labels->checksum()};
}

Function sketched_region(const Problem &problem)
{
  if (!problem.geometry.source)
    return problem.geometry.region;
  Grid coarse = problem.grid;
  const int factor = divide_up(span_of(coarse.points), coarse.dimension == 2 ? 1000 : 100);
  coarse.spacing *= factor;
  coarse.points = divide_up(coarse.points, factor * Cell{1, 1, 1});
  return labelled(problem.geometry.region,
                  std::make_shared<const Labels>(*problem.geometry.source, coarse));
}
} // namespace perideal
