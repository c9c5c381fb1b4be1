#include "physics/cracks/crack_surface.h"

#include "model/connectivity.h"
#include "physics/cracks/failing_tiles.h"

namespace perideal
{
namespace
{
constexpr double area_unit = 0x1p-24;

} // namespace

CrackSurface::CrackSurface(const Body &body, const CrackPlanes &planes, const std::vector<Crack> &)
    : body_(body), planes_(planes), watch_(body, DamageWatch::Event::breakage),
      seen_(body.points().tiles().size())
{
  // A grid that is thin along some axes leaves out members, so the longest axis decides.
  const Cell &points = body.grid().points;
  const auto axis = std::max_element(points.begin(), points.end()) - points.begin();
  for (const Bond &bond : body.family().bonds()) {
    whole_flank_ += std::max(0, bond.offset[axis]);
    n_in_layer_ += bond.offset[axis] == 0 ? 1 : 0;
  }
  ++n_in_layer_;
}

CrackSurface::Links CrackSurface::link_to(const Cell &offset)
{
  return dot(offset, offset) == 1
             ? link_along(std::abs(offset[1] + 2 * offset[2]), offset[0] + offset[1] + offset[2])
             : 0;
}

CrackSurface::Links CrackSurface::missing_links(const Cell &cell) const
{
  Links missing = 0;
  if (!body_.points().covers(Box::around(cell).grown(diagonal_step(body_.dim()))))
    for (int a = 0; a < body_.dim(); ++a)
      for (const int sign : {-1, 1})
        if (!body_.points().covers(Box::around(cell + sign * step_along(a))))
          missing |= link_along(a, sign);
  return missing;
}

void CrackSurface::add_changed_flanks(const Tile &tile, std::uint32_t segment,
                                      std::vector<Flank> &changed) const
{
  const std::vector<Bond> &family = body_.family().bonds();
  const SoftenedBonds::List &softened = body_.softened().of(tile);
  const Cell first = tile.first_cell_of(segment);
  std::array<Flank, segment_length> flanks{};
  const auto add = [&](int lane, std::uint32_t bond, bool is_typed) {
    Flank &flank = flanks[lane];
    ++flank.n_parted;
    flank.parted = flank.parted + family[bond].offset;
    (is_typed ? flank.typed : flank.grown) |= link_to(family[bond].offset);
  };
  LaneMask with_softened = 0;
  for (const SegmentBonds &bonds : body_.removed().of(tile, segment)) {
    with_softened |= bonds.softened_lanes;
    for_each_lane(bonds.broken_lanes(), [&](int lane) {
      add(lane, bonds.bond, (bonds.precut_lanes & lane_bit(lane)) != 0);
    });
  }
  for_each_lane(with_softened, [&](int lane) {
    const std::uint32_t point = tile.point_at(first + Cell{lane, 0, 0});
    for (auto bond = body_.softened().first_of(tile, point);
         bond != softened.end() && bond->point == point; ++bond)
      if (is_parted(bond->share))
        add(lane, bond->bond, false);
  });
  for (int lane = 0; lane < segment_length; ++lane)
    if (Flank &flank = flanks[lane]; (flank.grown | flank.typed) != 0) {
      flank.cell = first + Cell{lane, 0, 0};
      const std::optional<Flank> known = flank_at(flank.cell);
      flank.missing = known ? known->missing : missing_links(flank.cell);
      if (!known || known->n_parted != flank.n_parted)
        changed.push_back(flank);
    }
}

std::vector<CrackSurface::Flank> CrackSurface::changed_flanks(const Tile &tile) const
{
  const SoftenedBonds::List &softened = body_.softened().of(tile);
  const auto has_parted = [](const SoftenedBond &bond) { return is_parted(bond.share); };
  Seen &seen = seen_[tile.index];
  const std::int64_t n_parted =
      body_.removed().n_damaged_ends(tile) -
      std::count_if(softened.begin(), softened.end(), std::not_fn(has_parted));
  if (std::exchange(seen.in_tile, n_parted) == n_parted)
    return {};

  std::vector<int> counts(tile.n_segments());
  for_each_softened_point(softened, [&](auto first, auto end) {
    if (const auto count = std::count_if(first, end, has_parted); count > 0)
      counts[tile.segment_of(tile.cell_of(first->point))] += static_cast<int>(count);
  });
  seen.in_segments.resize(counts.size());
  const std::size_t links = n_links(body_);
  std::vector<Flank> changed;
  for (const std::uint32_t segment : body_.removed().segments(tile)) {
    const RemovedBonds::List &list = body_.removed().of(tile, segment);
    if (list.front().bond >= links)
      continue;
    for (const SegmentBonds &bonds : list)
      counts[segment] += count_lanes(bonds.broken_lanes());
    if (std::exchange(seen.in_segments[segment], counts[segment]) != counts[segment])
      add_changed_flanks(tile, segment, changed);
  }
  return changed;
}

std::optional<CrackSurface::Flank> CrackSurface::flank_at(const Cell &cell) const
{
  if (!body_.points().extent().contains(cell))
    return std::nullopt;
  const Reflection reflection = Reflection::onto(body_.grid(), cell);
  const auto found = flanks_.find(cells_of(body_.grid()).index(reflection(cell)));
  if (found == flanks_.end())
    return std::nullopt;
  const auto turned = [&](Links links) {
    Links image = 0;
    for (int a = 0; a < 3; ++a)
      for (const int sign : {-1, 1})
        image |= (links & link_along(a, sign)) != 0 ? link_along(a, sign * reflection.sign[a]) : 0;
    return image;
  };
  const Flank &flank = found->second;
  if (reflection.is_identity())
    return flank;
  return Flank{cell,
               flank.n_parted,
               reflection.turned(flank.parted),
               turned(flank.grown),
               turned(flank.typed),
               turned(flank.missing)};
}

std::optional<CrackFace> CrackSurface::face_between(const Flank &lower, const Flank &upper,
                                                    int axis) const
{
  const Position below = 1. * lower.parted;
  const Position above = 1. * upper.parted;
  const double contrast = norm(below - above);
  const Position normal = contrast > 0 ? unit(below - above) : 1. * step_along(axis);
  const bool is_typed = (lower.typed & link_along(axis, 1)) != 0;
  if (!is_typed) {
    // The contrast is a share of that across a flat crack. A free surface may take two thirds of
    // it.
    const double least_contrast =
        (lower.grown & link_along(axis, 1)) != 0 ? KNOB(KP, 0.2) : KNOB(KH, 0.4);
    const bool are_facing = below[axis] > 0 && above[axis] <= 0;
    const bool are_opposed = dot(below, above) < 0 && normal[axis] > -KNOB(KD, 0.3);
    const bool ok = KNOB(KM, 0) == 0     ? (are_facing || are_opposed)
                    : KNOB(KM, 0) == 1   ? are_opposed
                    : normal[axis] > 0.5 ? are_facing
                                         : are_opposed;
    if ((lower.grown | upper.grown) == 0 || contrast < least_contrast * 2 * whole_flank_ || !ok)
      return std::nullopt;
  }

  // The nearer a point is to the crack, the more bonds it has lost.
  const double slope = std::abs(normal[axis]);
  const double shift =
      std::clamp((upper.n_parted - lower.n_parted) / (2. * n_in_layer_), -slope / 2, slope / 2);
  CrackFace face{lower.cell, axis, {{}, normal}, slope, is_typed};
  face.plane.place = face.middle_of_link() + shift * normal;
  // The last link of a row also stands for the half cell up to the surface, if the crack runs
  // towards that. The link to an image belongs half to the image.
  constexpr double parallel = 0.9;
  const bool is_last_below = slope < parallel && (lower.missing & link_along(axis, -1)) != 0;
  const bool is_last_above = slope < parallel && (upper.missing & link_along(axis, 1)) != 0;
  face.area *= 1 + (is_last_below ? 0.5 : 0) + (is_last_above ? 0.5 : 0);
  if (lower.cell[axis] < 0 || upper.cell[axis] == body_.grid().points[axis])
    face.area /= 2;
  return face;
}

template <typename Action>
void CrackSurface::for_each_face(const Flank &flank, Links links, const Action &action) const
{
  for (int a = 0; a < body_.dim(); ++a)
    for (const int sign : {-1, 1})
      if ((links & link_along(a, sign)) != 0)
        if (const std::optional<Flank> other = flank_at(flank.cell + sign * step_along(a)))
          if (const std::optional<CrackFace> face =
                  sign > 0 ? face_between(flank, *other, a) : face_between(*other, flank, a))
            action(*face);
}

void CrackSurface::update() const
{
  std::vector<std::vector<Flank>> of_tiles(seen_.size());
  for_each_failing_tile(
      body_, watch_, [&](const Tile &tile, bool) { of_tiles[tile.index] = changed_flanks(tile); });
  std::vector<Flank> changed;
  for (const std::vector<Flank> &flanks : of_tiles)
    changed.insert(changed.end(), flanks.begin(), flanks.end());

  const auto add_area = [&](const Flank &flank, int sign) {
    for_each_face(flank, ~0U, [&](const CrackFace &face) {
      area_ += face.is_typed ? 0 : sign * std::llround(face.area / area_unit);
    });
  };
  for (const Flank &flank : body_.communicator().concatenate(std::move(changed))) {
    if (const std::optional<Flank> before = flank_at(flank.cell))
      add_area(*before, -1);
    flanks_[cells_of(body_.grid()).index(flank.cell)] = flank;
    add_area(flank, 1);
  }
}

bool CrackSurface::passes_between(const Cell &cell, const Cell &step) const
{
  bool passes = false;
  if (const std::optional<Flank> flank = flank_at(cell))
    for_each_face(*flank, link_to(step), [&](const CrackFace &) { passes = true; });
  return passes;
}

std::vector<CrackFace> CrackSurface::faces(const Box &region) const
{
  update();
  std::vector<CrackFace> faces;
  for (const auto &[index, flank] : flanks_)
    if (region.contains(flank.cell)) {
      Links links = 0;
      for (int a = 0; a < body_.dim(); ++a)
        links |= link_along(a, 1) | (flank.cell[a] == 0 ? link_along(a, -1) : 0);
      for_each_face(flank, links, [&](const CrackFace &face) { faces.push_back(face); });
    }
  std::sort(faces.begin(), faces.end(), [](const CrackFace &a, const CrackFace &b) {
    return std::tie(a.cell, a.axis) < std::tie(b.cell, b.axis);
  });
  if (!faces.empty())
    refine(faces);
  return faces;
}

void CrackSurface::refine(std::vector<CrackFace> &faces) const
{
  // For each end, whether it remembers this crack, and how far that lies from the link's middle.
  std::vector<double> found(4 * faces.size());
  for_each_owned_end(
      body_.points(), faces,
      [&](const Tile &tile, std::size_t i, int end, const Cell &cell, const Reflection &image) {
        const std::optional<CrackPlane> plane = planes_.beside(tile, tile.point_at(cell));
        if (!plane)
          return;
        constexpr double least_cosine = 0.8;
        if (const double cosine = dot(image.turned(plane->normal), faces[i].plane.normal);
            std::abs(cosine) > least_cosine && KNOB(KR, 1) > 0) {
          found[4 * i + 2 * end] = 1;
          found[4 * i + 2 * end + 1] = -plane->height_of(image(faces[i].middle_of_link())) / cosine;
        }
      });
  found = body_.communicator().merge(std::move(found));
  for (std::size_t i = 0; i < faces.size(); ++i) {
    CrackFace &face = faces[i];
    if (const double count = found[4 * i] + found[4 * i + 2]; count > 0 && !face.is_typed) {
      const double most = std::abs(face.plane.normal[face.axis]) / 2;
      face.plane.place = face.middle_of_link() +
                         std::clamp((found[4 * i + 1] + found[4 * i + 3]) / count, -most, most) *
                             face.plane.normal;
    }
  }
}

void CrackSurface::add_columns(Row &row, const RowState &) const
{
  update();
  row.add("crack_area", static_cast<double>(area_) * area_unit * point_volume(body_.grid()) /
                            body_.grid().spacing);
}

void for_each_owned_end(const PointSet &points, const std::vector<CrackFace> &faces,
                        const std::function<void(const Tile &, std::size_t, int, const Cell &,
                                                 const Reflection &)> &action)
{
  const auto cell_of = [&](std::size_t end) {
    return faces[end / 2].cell + static_cast<int>(end % 2) * step_along(faces[end / 2].axis);
  };
  std::map<const Tile *, std::vector<std::size_t>> ends;
  for (std::size_t end = 0; end < 2 * faces.size(); ++end)
    if (const Cell cell = cell_of(end);
        const Tile *const tile = points.owned_tile_at(Reflection::onto(points.grid(), cell)(cell)))
      ends[tile].push_back(end);
  points.for_each_tile([&](const Tile &tile) {
    if (const auto found = ends.find(&tile); found != ends.end())
      for (const std::size_t end : found->second) {
        const Reflection reflection = Reflection::onto(points.grid(), cell_of(end));
        action(tile, end / 2, static_cast<int>(end % 2), reflection(cell_of(end)), reflection);
      }
  });
}
} // namespace perideal
