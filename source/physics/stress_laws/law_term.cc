#include "physics/stress_laws/law_term.h"

#include "kernels/point_maps.h"

namespace perideal
{
LawTerm::LawTerm(const Body &body, Failure failure)
    : body_(body), failure_(failure), memory_(body),
      starts_as_hooke_(
          !memory_.any_law([](const BatchLaw &law) { return !law.starts_as_hooke(); })),
      pulls_(body.fields().make(symmetric_size(body.dim()))),
      pulls_in_(body.points().tiles().size()), energies_(pulls_in_.size()), workspaces_([this] {
        return std::make_unique<Workspace>(
            Workspace{GatheredWindow(body_.points(), body_.dim()),
                      Window(body_.layout(), symmetric_size(body_.dim())), memory_.make_batch()});
      })
{
}

StiffnessBound LawTerm::stiffness_bound(const Masses &masses) const
{
  // Plastic flow only softens a body.
  return starts_as_hooke_ ? StiffnessBound{} : Term::stiffness_bound(masses);
}

void LawTerm::read_gauges(const Spans &spans, Forces forces, const double *own,
                          Workspace &work) const
{
  const std::ptrdiff_t component = body_.layout().component;
  const int size = symmetric_size(body_.dim());
  const bool is_heated = forces == Forces::whole && body_.free_strain().exists();
  if (is_heated)
    std::copy_n(body_.free_strain().field() + spans.first, work.batch->count,
                work.free_strain.begin());
  int i = 0;
  for (const GaugeSpan &span : spans) {
    const auto &columns = span.fit->columns;
    PointMap map;
    for (int c = 0; c < size; ++c)
      map.add(work.sums.origin() + span.shift + c * component, columns[c].data());
    for (int a = 0; own != nullptr && span.fit->has_asymmetric_family && a < body_.dim(); ++a)
      map.add(own + span.shift + a * component, columns[StrainFit::first_of_own + a].data());
    if (is_heated)
      map.add(&work.free_strain[i], columns[StrainFit::of_free_strain].data());
    map_points(map, span.length, size, &work.batch->strain[0][i], Batch::stride);
    i += span.length;
  }
}

void LawTerm::for_each_batch(const Tile &tile, const Vector &u, Forces forces,
                             const TileAction &action) const
{
  const std::vector<GaugeSpan> &all = spans(tile);
  if (all.empty())
    return;
  const auto work = workspaces_.borrow();
  const double *const window = work->u.gather(tile, values(u));
  const bool lacks_own = sum_extensions(tile, window, forces, work->sums.origin());
  const GaugeSpan *const last = all.data() + all.size();
  for (const GaugeSpan *first = all.data(), *end = first; first != last; first = end) {
    int &count = work->batch->count = 0;
    for (; end != last && end->material == first->material && end->first == first->first + count &&
           count + end->length <= Batch::capacity;
         ++end)
      count += end->length;
    const Spans some{tile, tile.place.first + first->first, first, end};
    read_gauges(some, forces, lacks_own ? window : nullptr, *work);
    action(some, *work);
  }
}

void LawTerm::for_each_batch(const Vector &u, const BatchAction &action) const
{
  body_.fields().sweep(u, [&](const Tile &tile) {
    for_each_batch(tile, u, Forces::whole,
                   [&](const Spans &some, Workspace &work) { action(some, *work.batch); });
  });
}

void LawTerm::store_pulls(const Spans &spans, Workspace &work) const
{
  const int size = symmetric_size(body_.dim());
  int i = 0;
  for (const GaugeSpan &span : spans) {
    PointMap map;
    for (int c = 0; c < size; ++c)
      map.add(&work.batch->extra_stress[c][i], span.fit->pulls[c].data());
    map_points(map, span.length, size, &work.pulls[0][i], Batch::stride);
    i += span.length;
  }
  const auto field = on_tile(pulls_, spans.tile, size);
  for (int c = 0; c < size; ++c)
    std::copy_n(work.pulls[c].begin(), i, field[c] + spans.begin()->first);
}

double LawTerm::evaluate(const Tile &tile, const Vector &u, Forces forces, BatchLaw::Use use,
                         double &dissipated)
{
  const int size = symmetric_size(body_.dim());
  const bool has_pulled = std::exchange(pulls_in_[tile.index], 0) != 0;
  double allowance = HUGE_VAL;
  energies_[tile.index] = 0;
  for_each_batch(tile, u, forces, [&](const Spans &some, Workspace &work) {
    Batch &batch = *work.batch;
    const BatchLaw &law = *memory_.law(some.begin()->material);
    double margin = law.starts_as_hooke() ? 0 : -1;
    if (forces == Forces::whole) {
      memory_.complete_strain(tile, some.first, batch);
      margin = memory_.margin(tile, some.first, batch);
    }
    if (margin >= 0) {
      for (const GaugeSpan &span : some)
        if (span.fit->stress_per_travel > 0)
          allowance = std::min(allowance, margin / span.fit->stress_per_travel);
      for (int c = 0; has_pulled && c < size; ++c)
        std::fill_n(on_tile(pulls_, tile, size)[c] + some.begin()->first, batch.count, 0.);
      return;
    }
    allowance = -1;
    pulls_in_[tile.index] = 1;
    if (forces == Forces::whole) {
      memory_.respond(some.first, batch, use);
      memory_.refer_to_gauges(tile, some.first, batch);
    } else
      law.respond_linearly(batch);
    store_pulls(some, work);
    if (use == BatchLaw::Use::commit) {
      memory_.keep(tile, some.first, batch);
      dissipated += some.weighted_sum([&](int i) { return batch.dissipation[i]; });
    } else if (forces == Forces::whole)
      energies_[tile.index] +=
          some.weighted_sum([&](int i) { return batch.extra_energy[i] + batch.dissipation[i]; });
  });
  return allowance;
}

void LawTerm::evaluate(const Vector &u, Forces forces, BatchLaw::Use use)
{
  const bool screens = screen_ && forces == Forces::whole && &u == stepped_;
  if (screens)
    screen_->follow(u);
  TileSums dissipated(body_.points(), 1);
  body_.fields().sweep(u, [&](const Tile &tile) {
    // A trial at another displacement may have left pulls in a tile that has not yielded.
    if (screens && screen_->may_skip(tile) && pulls_in_[tile.index] == 0)
      return;
    double density = 0;
    const double allowance = evaluate(tile, u, forces, use, density);
    *dissipated.of(tile) = point_volume(body_.grid()) * density;
    if (screens)
      screen_->allow(tile, allowance);
  });
  dissipated.add_to(dissipated_, 0);
  pulls_anywhere_ = body_.communicator().any(std::count(pulls_in_.begin(), pulls_in_.end(), 1) > 0);
  if (forces == Forces::whole && (stepped_ == nullptr || &u == stepped_))
    is_idle_ = !pulls_anywhere_;
  if (pulls_anywhere_)
    body_.fields().exchange(*pulls_);
}

void LawTerm::prepare(const Force &, const Vector &u, Forces forces)
{
  if (forces == Forces::linear && starts_as_hooke_)
    pulls_anywhere_ = false;
  else if (forces == Forces::whole && &u == stepped_ && std::exchange(is_due_, false))
    commit(u);
  else
    evaluate(u, forces, BatchLaw::Use::trial);
}

bool LawTerm::is_pulled(const Tile &tile) const
{
  if (!pulls_anywhere_ || pulls_in_[tile.index] != 0)
    return pulls_anywhere_;
  const int size = symmetric_size(body_.dim());
  const Box window = tile.box().grown(body_.layout().reach);
  bool found = false;
  body_.points().for_each_tile_meeting(window, [&](const Tile &other) {
    if (found || (body_.points().owns(other) && pulls_in_[other.index] == 0))
      return;
    const auto field = on_tile(pulls_, other, size);
    other.for_each_run(window, [&](const Cell &, std::uint32_t first, int length) {
      for (int c = 0; c < size; ++c)
        found = found || std::count(field[c] + first, field[c] + first + length, 0.) < length;
    });
  });
  return found;
}

void LawTerm::add_state(StateTable &table)
{
  memory_.add_state(table);
  table.sums["plastic_work"] = &dissipated_;
  table.lasting.insert("plastic_work");
}
} // namespace perideal
