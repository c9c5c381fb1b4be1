#include "support/test.h"

#include "base/encoding.h"
#include "base/expression.h"
#include "grid/partition.h"

namespace perideal::testing
{
TEST(ExactSum, DoesNotDependOnTheOrderOfItsTerms)
{
  Random random(1);
  std::vector<double> terms{5e-324, 1.7e308, -1.7e308, 0.1};
  for (int i = 0; i < 1000; ++i) {
    const double term = std::ldexp(random.real(-1, 1), random.whole(-1000, 1000));
    terms.insert(terms.end(), {term, -term});
  }
  for (int round = 0; round < 5; ++round) {
    std::shuffle(terms.begin(), terms.end(), std::mt19937(round));
    ExactSum sum;
    for (const double term : terms)
      sum.add(term);
    EXPECT_EQ(sum.value(), 0.1);
  }
}

TEST(ExactSum, GivesBackASingleTermAndNoticesInfinity)
{
  Random random(2);
  for (int i = 0; i < 1000; ++i) {
    const double term = std::ldexp(random.real(-1, 1), random.whole(-1070, 1000));
    ExactSum sum;
    sum.add(term);
    ASSERT_EQ(sum.value(), term);
    sum.add(HUGE_VAL);
    ASSERT_TRUE(std::isnan(sum.value()));
  }
}

TEST(Encoding, DocumentedEncodingsAndLineEndsGiveOneText)
{
  using namespace std::string_literals;
  for (const std::string &bytes :
       {"1 µ€\n\n2"s, "\ufeff1 µ€\r\n\r\n2"s, "1 \xb5\x80\r\r2"s,
        "1\0 \0\xb5\0\xac\x20\r\0\n\0\n\0\x32\0"s, "\xff\xfe\x31\0 \0\xb5\0\xac\x20\n\0\n\0\x32\0"s,
        "\0\x31\0 \0\xb5\x20\xac\0\n\0\n\0\x32"s, "\xfe\xff\0\x31\0 \0\xb5\x20\xac\0\n\0\n\0\x32"s})
    EXPECT_EQ(decoded(bytes), "1 µ€\n\n2");
  EXPECT_EQ(decoded(""), "");
}

TEST(Expression, KnowsWhatItDependsOn)
{
  const Constants constants = parse_constants("a = 2, b = max(a, 3) * 1d1");
  const Function both = parse_function("a*x + b*t", constants, 2, true);
  EXPECT_EQ(both({1, 0, 0}, 2), 62);
  EXPECT_TRUE(both.varies_in_space() && both.varies_in_time());
  EXPECT_FALSE(parse_function("sin(pi*t)", constants, 2, true).varies_in_space());
  EXPECT_FALSE(parse_function("y > 0 & x <= 1", constants, 2, true).varies_in_time());
}

TEST(Expression, RefusesWhatMuParserWouldMisread)
{
  for (const char *text : {"2,5e9", "x = 3", "0 < x < 1", "1/0", "3 mm", "z", "t", "(1", ""})
    EXPECT_THROW(parse_function(text, {}, 2, false), ExpressionError) << text;
  for (const char *text :
       {"0 < x && x < 1", "(x < 1) == (y < 1)", "x < 0 ? y > 0 : y != 0", "if(x<1, y<1, 2)"})
    EXPECT_NO_THROW(parse_function(text, {}, 2, false)) << text;
}

TEST(Expression, TakesBlanksBetweenAFunctionAndItsParenthesis)
{
  EXPECT_EQ(parse_function("sin (x) + max  (1, 2)", {}, 2, false)({1, 0, 0}), std::sin(1.) + 2);
  EXPECT_THROW(parse_number("2 (3)", {}), ExpressionError);
}

TEST(Expression, ErrorQuotesOnlyThePartAroundTheFault)
{
  const auto message = [](int terms, const std::string &fault) {
    std::string sum;
    for (int i = 0; i < terms; ++i)
      sum += "sin (x) + ";
    try {
      parse_function(sum + fault + " + " + sum + "1", {}, 2, false);
    } catch (const ExpressionError &error) {
      return std::string(error.what());
    }
    return std::string();
  };
  for (const char *fault : {"2*width", "(x = 3)", "(0 < x < 1)", "2,5", "3 * / 4", "7 $ 8"}) {
    EXPECT_NE(message(100, fault).find(fault), std::string::npos) << message(100, fault);
    for (const int terms : {100, 1850})
      EXPECT_LT(message(terms, fault).size(), 400U) << fault;
  }
}

TEST(Partition, BalancesBodyPointsAndSplitsAlongAllAxes)
{
  const Box tiles{{}, {8, 8, 8}};
  const std::vector<int> cube =
      partition_tiles(tiles, {4, 4, 4}, std::vector<std::int64_t>(512, 64), 8);
  std::vector<Box> shares(8);
  for (std::size_t i = 0; i < cube.size(); ++i)
    shares[cube[i]] = shares[cube[i]].hull(Box::around(tiles.cell(i)));
  for (const Box &share : shares)
    EXPECT_EQ(share.shape(), (Cell{4, 4, 4}));

  std::vector<std::int64_t> wedge(512);
  for (std::size_t i = 0; i < wedge.size(); ++i)
    wedge[i] = 9L * tiles.cell(i)[0];
  const std::vector<int> owners = partition_tiles(tiles, {4, 4, 4}, wedge, 7);
  std::map<int, double> load;
  for (std::size_t i = 0; i < wedge.size(); ++i)
    load[owners[i]] += static_cast<double>(wedge[i]);
  for (int rank = 0; rank < 7; ++rank)
    EXPECT_NEAR(load[rank], 64 * 9 * 4, 64) << "within one tile";
}
} // namespace perideal::testing
