#pragma once

#include "support/test.h"

#include <filesystem>
#include <fstream>

namespace perideal::testing
{
inline const std::filesystem::path source_directory = PERIDEAL_SOURCE_DIRECTORY;

inline std::string content_of(const std::filesystem::path &file)
{
  std::ifstream in(file, std::ios::binary);
  return {std::istreambuf_iterator<char>(in), {}};
}

/// A copy of a file with up to three random faults.
inline std::string spoilt(std::string bytes, Random &random)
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
inline void fuzz(const std::string &bytes, const std::filesystem::path &copy, int rounds,
                 const std::function<void()> &read)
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

/// Gives each test a folder of its own.
class Fuzz : public ::testing::Test
{
protected:
  Fuzz()
  {
    std::string name = std::filesystem::temp_directory_path() / "perideal-XXXXXX";
    scratch = mkdtemp(name.data());
  }
  ~Fuzz() override { std::filesystem::remove_all(scratch); }

  std::filesystem::path scratch;
};
} // namespace perideal::testing
