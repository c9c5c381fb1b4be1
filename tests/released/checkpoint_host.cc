// Does with a checkpoint what only a host can do. The arguments are an action, the output
// directory, and a deck, or in its place 'host' or 'host_slit' for a problem below. The actions
// are:
//
//   begin    starts the run, and stops it when it is half done
//   rewrite  resumes it, and at once writes what it has loaded as a new checkpoint
//   finish   resumes it, and runs it to its end

#include <perideal/simulation/run.h>

#include <cmath>
#include <iostream>

namespace
{
constexpr int n_steps = 60;

/// Two materials are pulled apart until the notch between them grows.
perideal::Problem torn_plate()
{
  using perideal::Function;
  perideal::Problem problem;
  problem.grid.points = {16, 10, 1};
  problem.model.kinematics = perideal::Kinematics::finite;
  for (const int side : {-1, 1}) {
    perideal::Material &material = problem.materials.emplace_back();
    material.name = side < 0 ? "lower" : "upper";
    material.region = {
        [side](const perideal::Position &x, double) { return side * (x[1] - 5) > 0; },
        Function::Varies::in_space};
    material.elastic_modulus = side < 0 ? 1 : 4. / 3;
    material.density = 1;
    material.strength.fracture_energy = 1e-4;
    perideal::Load &pull = problem.loads.emplace_back();
    pull.name = material.name;
    pull.kind = perideal::Load::Kind::traction;
    pull.face = {1, side};
    pull.components[1] = side * 1e-3;
  }
  problem.cracks = {{"notch", {{-1, 5, 0}, {6, 5, 0}}}};
  problem.solver.force_operator = "stencil";
  problem.solver.steps = n_steps;
  return problem;
}

/// The same with a slanted slit, whose sides touch diagonally.
perideal::Problem slit_plate()
{
  perideal::Problem problem = torn_plate();
  problem.geometry.region = {[](const perideal::Position &x, double) {
                               return x[0] < 9 || std::abs(x[1] + 1.8 - x[0] / 3) > 0.5;
                             },
                             perideal::Function::Varies::in_space};
  return problem;
}

void act(const std::string &action, const char *directory, const std::string &deck)
{
  perideal::RunOptions options;
  options.directory = directory;
  options.threads = 1;
  if (action != "begin")
    options.start = perideal::RunOptions::Start::resume;
  perideal::OutputParameters output;
  output.format = perideal::OutputParameters::Format::none;
  output.point_table = true;
  output.probes = {{0.5, 0.5, 0}};
  perideal::Run run =
      deck.rfind("host", 0) != 0
          ? perideal::Run(deck, {}, options)
          : perideal::Run(deck == "host" ? torn_plate() : slit_plate(), output, options);
  if (action == "begin") {
    while (run.steps() < n_steps / 2)
      run.step();
    run.stop();
  } else if (action == "finish")
    run.run_to_end();
  else if (!run.write_checkpoint())
    throw std::runtime_error("the run has written no checkpoint");
}
} // namespace

int main(int argc, char **argv)
{
  try {
    if (argc < 4)
      throw std::runtime_error("give an action, a directory and a deck");
    act(argv[1], argv[2], argv[3]);
  } catch (const std::exception &error) {
    std::cerr << error.what() << "\n";
    return 1;
  }
}
