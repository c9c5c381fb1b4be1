// The entries of a deck inside a host's ParameterHandler.

#include <perideal/base/errors.h>
#include <perideal/library/problem_entries.h>

#include <deal.II/base/parameter_handler.h>

#include <boost/property_tree/json_parser.hpp>
#include <boost/property_tree/xml_parser.hpp>
#include <gtest/gtest.h>

#include <sstream>

namespace perideal::testing
{
/// A host's handler that holds a sound problem, with one of each named subsection.
class HostEntries : public ::testing::Test
{
protected:
  using Handler = dealii::ParameterHandler;
  using Tree = boost::property_tree::ptree;

  HostEntries()
  {
    handler.parse_input_from_string(R"(
      set Dimension = 2
      subsection Grid
        set Lower corner = 0, 0
        set Upper corner = 2*pi, pi
        set Points       = 2e1, 5*2
      end
      subsection Materials
        subsection steel
          set Elastic modulus = 2*pi
          set Density         =
        end
      end
      subsection Constraints
        subsection wall
          set Region       = x < 1
          set Displacement = FREE; 0
        end
      end
      subsection Impactors
        subsection ball
          set Shape    = Sphere
          set Center   = 9, 1
          set Radius   = 1
          set Mass     = 1
          set Velocity = -1; 0
        end
      end)");
  }

  void set(const std::string &section, const std::string &key, const std::string &value)
  {
    handler.enter_subsection(section);
    handler.set(key, value);
    handler.leave_subsection();
  }

  std::string printed(Handler::OutputStyle style) const
  {
    std::ostringstream text;
    handler.print_parameters(text, style);
    return text.str();
  }

  /// The message with which read() refuses the entries, or "".
  std::string refusal() const
  {
    try {
      entries.read();
    } catch (const InputError &error) {
      return error.what();
    }
    return "";
  }

  Handler handler;
  ProblemEntries entries{handler,
                         {},
                         {{"Materials", {"steel"}},
                          {"Cracks", {"notch"}},
                          {"Constraints", {"wall"}},
                          {"Impactors", {"ball"}}}};
};

TEST_F(HostEntries, ExportsShowTypesAndChoices)
{
  Tree json;
  Tree xml;
  std::istringstream json_text(printed(Handler::JSON));
  std::istringstream xml_text(printed(Handler::XML));
  boost::property_tree::read_json(json_text, json);
  boost::property_tree::read_xml(xml_text, xml);
  for (const auto &[path, start] : std::map<std::string, std::string>{
           {"Dimension", "[Selection 2|3 ]"},
           {"Model.Quadrature", "[Selection fitted|ramp|full ]"},
           {"Grid.Thickness", "[Double"},
           {"Solver.Steps", "[Integer range 0..."},
           {"Materials.steel.Label", "[Anything (whole number or name)]"},
           {"Fracture.Screening", "[Bool]"},
           {"Geometry.File", "[FileName"},
           {"Geometry.Region", "[Anything (expression in x, y, z)]"},
           {"Impactors.ball.Center", "[List of <[Double"},
           {"Cracks.notch.Vertices", "[List of <[List of <[Double"},
           {"Constraints.wall.Velocity",
            "[List of <[Anything (expression in x, y, z, t, or free)"}})
    for (const Tree &tree : {json, xml.get_child("ParameterHandler")}) {
      const auto description = tree.get<std::string>(path + ".pattern_description");
      EXPECT_EQ(description.substr(0, start.size()), start) << path;
      EXPECT_NE(dealii::Patterns::pattern_factory(description), nullptr) << path;
    }
}

TEST_F(HostEntries, TakeExpressionsEmptyValuesAndAnyLetterCase)
{
  set("Solver", "Type", "CG");
  set("Solver", "Steps", "2*3");
  set("Solver", "Time step", "Auto");
  set("Model", "Horizon in spacings", "");
  set("Model", "Horizon", "pi/5");
  set("Fracture", "Screening", "FALSE");
  // The values also survive being exported and parsed again.
  std::istringstream json(printed(Handler::JSON));
  std::istringstream xml(printed(Handler::XML));
  handler.parse_input_from_json(json);
  handler.parse_input_from_xml(xml);

  const Problem problem = entries.read();
  EXPECT_EQ(problem.solver.type, "cg");
  EXPECT_EQ(problem.solver.steps, 6);
  EXPECT_FALSE(problem.solver.time_step);
  EXPECT_DOUBLE_EQ(problem.model.horizon_in_spacings, 2);
  EXPECT_FALSE(problem.fracture.screening);
  EXPECT_EQ(problem.materials.at(0).elastic_modulus, 2 * dealii::numbers::PI);
  EXPECT_FALSE(problem.materials.at(0).density);
  EXPECT_FALSE(problem.constraints.at(0).components[0]);
  EXPECT_EQ(problem.impactors.at(0).velocity, (Position{-1, 0, 0}));
}

TEST_F(HostEntries, BadValueIsTakenByTheHandlerAndExplainedByRead)
{
  ASSERT_EQ(refusal(), "");
  for (const auto &[section, key, value, words] : std::vector<std::array<std::string, 4>>{
           {"Model", "Quadrature", "rump", "Did you mean 'ramp'?"},
           {"Grid", "Thickness", "2 mm", "without units"},
           {"Grid", "Thickness", "", "is missing"},
           {"Grid", "Lower corner", "0", "must be 2 numbers"},
           {"Solver", "Steps", "-1.5", "whole number of at least 0"},
           {"Fracture", "Screening", "maybe", "is no choice"}}) {
    const std::string before = handler.get({section}, key);
    set(section, key, value);
    for (const std::string &part : {section, key, words})
      EXPECT_NE(refusal().find(part), std::string::npos) << refusal();
    set(section, key, before);
  }
}

// Checkpoints store the text of every entry, and a resumed run is compared with it.
TEST_F(HostEntries, DefaultsKeepTheTextThatCheckpointsHold)
{
  for (const auto &[section, key, text] :
       std::vector<std::array<std::string, 3>>{{"Grid", "Thickness", "1"},
                                               {"Model", "Horizon in spacings", "3.015"},
                                               {"Model", "Influence function", "1"},
                                               {"Model", "Temperature change", "0"},
                                               {"Solver", "Type", ""},
                                               {"Solver", "Time step", "auto"},
                                               {"Solver", "Tolerance", "1e-8"},
                                               {"Solver", "Maximum iterations", "100000"}})
    EXPECT_EQ(handler.get({section}, key), text) << key;
}
} // namespace perideal::testing
