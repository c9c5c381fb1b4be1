#include "physics/stress_laws/stress_laws.h"

#include "base/text.h"
#include "model/stress_laws.h"

namespace perideal
{
namespace
{
PointStress point_stress_in(const Batch &batch, int i, const Hooke &hooke, int dim)
{
  const Mandel strain = Batch::at(batch.strain, i);
  Mandel stress = hooke.stress(strain);
  add_multiple(stress, 1, Batch::at(batch.extra_stress, i));
  PointStress point{{}, static_cast<float>(hooke.energy(strain) + batch.extra_energy[i])};
  for (int a = 0; a < 3; ++a)
    for (int b = a < dim ? 0 : a; b <= a; ++b)
      point.stress[symmetric_index(a, b)] =
          static_cast<float>(stress[symmetric_index(a, b)] / mandel_factor(a, b));
  return point;
}
} // namespace

void StressLaws::replace_stresses(const Tile &tile, const std::vector<Mandel> &strains,
                                  std::vector<PointStress> &stresses) const
{
  const LawMemory &memory = term_.memory();
  const double *const plastic_strain = values(*memory.plastic_strain());
  const std::unique_ptr<Batch> batch = memory.make_batch();
  for (const GaugeSpan &span : term_.spans(tile)) {
    const BatchLaw &law = *memory.law(span.material);
    const std::size_t first = tile.place.first + span.first;
    batch->count = span.length;
    for (int i = 0; i < span.length; ++i) {
      // The fitted strain is exact at a surface too. But a history belongs to the gauge's strain.
      const bool has_past =
          plastic_strain[first + i] > 0 || (law.depends_on_path() && !law.starts_as_hooke());
      const Mandel &fitted = strains[span.first + i];
      Batch::set(batch->strain, i, has_past ? span.fit->mapped(fitted) : fitted);
    }
    memory.complete_strain(tile, first, *batch);
    memory.respond(first, *batch, BatchLaw::Use::trial);
    for (int i = 0; i < span.length; ++i)
      stresses[span.first + i] = point_stress_in(*batch, i, law.hooke(), term_.body().dim());
  }
}

void StressLaws::add_fields(std::vector<NamedField> &fields, const Vector &) const
{
  if (has_history())
    fields.push_back(
        scalar_field("plastic_strain", [all = values(*term_.memory().plastic_strain())](
                                           std::size_t point) { return all[point]; }));
}

void StressLaws::describe(Remarks &remarks) const
{
  for (const Material &material : term_.body().materials().given()) {
    if (!has_stress_law(material))
      continue;
    const std::string law =
        material.yield_stress
            ? concat("von Mises, yields at a strain of ",
                     rounded(*material.yield_stress / material.elastic_modulus, 3))
            : material.law;
    remarks.lines.emplace_back(
        "law", concat(material.name, ": ", law,
                      material.failure_strain
                          ? concat(", tears at a plastic strain of ", *material.failure_strain)
                          : ""));
  }
}

void StressLaws::conclude(Remarks &remarks) const
{
  if (!has_history())
    return;
  const Body &body = term_.body();
  const double *const first = values(*term_.memory().plastic_strain());
  std::int64_t n_flowed = 0;
  double highest = 0;
  std::for_each_n(first, body.points().n_owned_points(), [&](double strain) {
    n_flowed += strain > 0 ? 1 : 0;
    highest = std::max(highest, strain);
  });
  n_flowed = body.communicator().sum(n_flowed);
  highest = body.communicator().max(highest);
  remarks.findings.push_back(
      n_flowed == 0 ? "No point has yielded."
                    : concat(grouped(n_flowed), " points have yielded, up to a plastic strain of ",
                             rounded(highest, 3), "."));
}
} // namespace perideal
