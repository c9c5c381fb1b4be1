// Feeds the readers with spoilt files. `./run fuzz` does so for longer, under sanitizers.

#include "grid/sources/labels.h"
#include "io/deck.h"
#include "simulation/problem_entries.h"
#include "solvers/choice.h"
#include "support/test.h"

#include <perideal/simulation/program.h>

#include <fstream>

namespace perideal::testing
{
namespace
{
const Path source_directory = PERIDEAL_SOURCE_DIRECTORY;

std::string content_of(const Path &file)
{
  std::ifstream in(file, std::ios::binary);
  return {std::istreambuf_iterator<char>(in), {}};
}

std::string spoilt(std::string bytes, Random &random)
{
  static const std::vector<std::string> words{"1e308",
                                              "-1",
                                              "0",
                                              "1e-320",
                                              "4294967295",
                                              "99999999999999999999",
                                              "1/0",
                                              "nan",
                                              "(",
                                              ")",
                                              ";",
                                              ",",
                                              "=",
                                              "\\",
                                              "'",
                                              "\n",
                                              "\nend\n",
                                              "\nsubsection a\n",
                                              "\ninclude .\n",
                                              "free",
                                              "x",
                                              "t",
                                              "\xff\xff\xff\x7f",
                                              "\xfe\xff",
                                              std::string(4, '\0')};
  for (int changes = random.whole(1, 3); changes > 0 && !bytes.empty(); --changes) {
    // Headers are where most can go wrong.
    const int last = static_cast<int>(bytes.size()) - 1;
    const std::size_t at = random.whole(0, random.chance(0.2) ? std::min(last, 130) : last);
    const std::string &word = words[random.whole(0, static_cast<int>(words.size()) - 1)];
    const std::size_t digit = std::min(bytes.find_first_of("0123456789", at), bytes.size());
    switch (random.whole(0, 7)) {
    case 0:
      bytes[at] = static_cast<char>(bytes[at] ^ 1 << random.whole(0, 7));
      break;
    case 1:
      bytes.erase(at, random.chance(0.2) ? std::string::npos : random.whole(1, 40));
      break;
    case 2:
      bytes.insert(at, bytes.substr(random.whole(0, last), random.whole(1, 60)));
      break;
    case 3:
      bytes.replace(at, word.size(), word);
      break;
    default:
      bytes.replace(digit, bytes.find_first_not_of("0123456789.e", digit) - digit,
                    words[random.whole(0, 7)]);
    }
  }
  return bytes;
}

/// `read` gets spoilt copies of a file, and must take each or throw an InputError.
void fuzz(const std::string &bytes, const Path &copy, int rounds, const std::function<void()> &read)
{
  const char *const factor = std::getenv("PERIDEAL_FUZZ_FACTOR");
  int refused = 0;
  for_seeds(rounds * (factor != nullptr ? std::stoi(factor) : 1), [&](int seed) {
    Random random(seed);
    std::ofstream(copy, std::ios::binary) << spoilt(bytes, random);
    EXPECT_NO_THROW(refused += refused_entry(read) != "no error" ? 1 : 0) << copy;
  });
  EXPECT_GT(refused, 0) << copy;
}

} // namespace

class Fuzz : public ::testing::Test
{
protected:
  Fuzz()
  {
    std::string name = std::filesystem::temp_directory_path() / "perideal-XXXXXX";
    scratch = mkdtemp(name.data());
  }
  ~Fuzz() override { std::filesystem::remove_all(scratch); }

  Path scratch;
};

TEST_F(Fuzz, DeckIsTakenOrRefused)
{
  const Path file = scratch / "deck.prm";
  fuzz(content_of(source_directory / "tests/unit/everything.prm"), file, 600, [&] {
    Deck deck(file, {});
    declare_entries(deck);
    deck.apply();
    const Problem problem = read_settings(deck, file).problem;
    check_fits_solver(problem);
    if (norm(1. * problem.grid.points) < 100) {
      System system = assemble(problem, {});
      make_solver(system, problem.solver);
    }
  });
}

TEST_F(Fuzz, GeometryFileIsTakenOrRefused)
{
  for (const auto &[name, dim] : {std::pair("tests/unit/tetrahedron.stl", 3),
                                  {"prm/geometry/dogbone.stl", 3},
                                  {"prm/geometry/concrete.npy", 2}}) {
    const Path file = scratch / Path(name).filename();
    fuzz(content_of(source_directory / name), file, 400, [&, dimension = dim] {
      const std::shared_ptr<const GeometrySource> source = read_geometry_file(file, dimension);
      const std::array<Position, 2> corners = source->corners(1);
      Labels(*source, grid_around(*source, dimension, norm(corners[1] - corners[0]) / 30))
          .present();
    });
  }
}

TEST_F(Fuzz, CheckpointIsTakenOrRefused)
{
  const std::string deck = source_directory / "tests/unit/everything.prm";
  const auto run = [&](const char *option) {
    const std::array<const char *, 6> arguments{"perideal", deck.c_str(),    "--quiet",
                                                "--output", scratch.c_str(), option};
    ::testing::internal::CaptureStderr();
    const int status = run_program(arguments.size(), arguments.data());
    return std::pair(status, ::testing::internal::GetCapturedStderr());
  };
  ASSERT_EQ(run("--overwrite").first, 0);
  const std::string history = content_of(scratch / "history.csv");
  fuzz(content_of(scratch / "checkpoint.h5"), scratch / "checkpoint.h5", 150, [&] {
    const auto [status, message] = run("--resume");
    EXPECT_EQ(content_of(scratch / "history.csv"), history);
    if (status == 2)
      throw InputError("", message);
    EXPECT_EQ(status, 0) << message;
  });
}
} // namespace perideal::testing
