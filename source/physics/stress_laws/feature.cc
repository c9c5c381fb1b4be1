#include "physics/feature.h"

#include "engine/bond_coupling.h"
#include "model/stress_laws.h"
#include "physics/stress_laws/entries.h"
#include "physics/stress_laws/fast_law_term.h"
#include "physics/stress_laws/law_path.h"
#include "physics/stress_laws/reference_law_term.h"
#include "physics/stress_laws/strain_watch.h"
#include "physics/stress_laws/stress_laws.h"
#include "physics/stress_laws/tearing.h"
#include "solvers/choice.h"

namespace perideal
{
namespace
{
/// Materials whose stress is any function of the strain and its history, such as plastic ones.
class StressLawsFeature : public Feature
{
  void add_entries(const Section &deck, Problem &problem) const override
  {
    stress_law_entries(deck, problem);
  }

  void check(const Problem &problem) const override { check_stress_laws(problem); }

  std::optional<Traits> traits(const Problem &problem) const override
  {
    const auto first =
        std::find_if(problem.materials.begin(), problem.materials.end(), has_stress_law);
    if (first == problem.materials.end())
      return std::nullopt;
    Traits laws{entry_of_law(*first), "a stress law", Degree::inelastic};
    laws.prefers_lists = true;
    // A point keeps its pull and its plastic strains. A dynamic run adds a displacement for
    // screening, and a static one a strain and a rate of displacement.
    const int dim = problem.grid.dimension;
    laws.doubles_per_point =
        2 * symmetric_size(dim) + 2 + dim + (is_dynamic(problem.solver) ? 0 : 7);
    std::string &kinds = laws.lasting["Materials (which have a Yield stress or a Law)"];
    for (const Material &material : problem.materials)
      kinds += material.yield_stress ? "von Mises/" : material.law + "/";
    if (can_tear(problem.materials))
      laws.lasting["Materials (whether any has a Failure strain)"] = "some";
    return laws;
  }

  void build(const Problem &problem, System &system) const override
  {
    if (!traits(problem))
      return;
    const Failure failure = system.find<BondCoupling>()->failure();
    if (system.summation)
      system.offer<LawTerm>(
          system.force->add<FastLawTerm>(*system.summation, failure, system.find<Eigenstrain>()));
    else
      system.offer<LawTerm>(system.force->add<ReferenceLawTerm>(*system.body, failure));
    LawTerm &term = *system.find<LawTerm>();

    if (can_tear(problem.materials))
      system.components.add<Tearing>(system, term, problem.fracture.no_fail_region);
    system.offer<StressSource>(*system.components.add<StressLaws>(system, term));
    system.components.add<StrainWatch>(system, term);
    if (is_dynamic(problem.solver)) {
      if (system.summation && problem.fracture.screening)
        term.screen();
    } else if (term.memory().any_law(std::mem_fn(&BatchLaw::depends_on_path)))
      system.components.add<LawPath>(system, term);
  }
};
} // namespace

const Feature &stress_laws_feature()
{
  static const StressLawsFeature feature;
  return feature;
}
} // namespace perideal
