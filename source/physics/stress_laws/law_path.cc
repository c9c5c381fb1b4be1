#include "physics/stress_laws/law_path.h"

#include "base/text.h"

namespace perideal
{
LawPath::LawPath(const System &system, LawTerm &term)
    : force_(system.force), term_(term), batches_([&term] { return term.memory().make_batch(); })
{
  for (Field &strain : strains_)
    strain = system.body->fields().make(1);
}

double LawPath::path_error(const Vector &u)
{
  const LawMemory &memory = term_.memory();
  TileSums errors(term_.body().points(), 1);
  term_.for_each_batch(u, [&](const LawTerm::Spans &spans, Batch &now) {
    memory.complete_strain(spans.tile, spans.first, now);
    memory.respond(spans.first, now, BatchLaw::Use::trial);
    const auto before = batches_.borrow();
    before->count = now.count;
    for (std::size_t c = 0; c < strains_.size(); ++c)
      std::copy_n(values(*strains_[c]) + spans.first, now.count, before->strain[c].begin());
    memory.respond(spans.first, *before, BatchLaw::Use::trial);
    *errors.of(spans.tile) += spans.weighted_sum([&](int i) {
      double work = 0;
      for (std::size_t c = 0; c < strains_.size(); ++c)
        work += (before->extra_stress[c][i] + now.extra_stress[c][i]) / 2 *
                (now.strain[c][i] - before->strain[c][i]);
      return std::abs(work + before->extra_energy[i] - now.extra_energy[i] - now.dissipation[i]);
    });
  });
  const double error = point_volume(term_.body().grid()) * errors.totals()[0];
  return error == 0 ? 0 : error / (std::abs(force_->strain_energy(u)) + term_.dissipated_energy());
}

void LawPath::commit(const Vector &u)
{
  term_.commit(u);
  term_.for_each_batch(u, [&](const LawTerm::Spans &spans, Batch &batch) {
    term_.memory().complete_strain(spans.tile, spans.first, batch);
    for (std::size_t c = 0; c < strains_.size(); ++c)
      std::copy_n(batch.strain[c].begin(), batch.count, values(*strains_[c]) + spans.first);
  });
}

void LawPath::add_state(StateTable &table)
{
  for (std::size_t c = 0; c < strains_.size(); ++c) {
    table.arrays[concat("settled_strain_", c)] = {strains_[c], 1};
    table.lasting.insert(concat("settled_strain_", c));
  }
}
} // namespace perideal
