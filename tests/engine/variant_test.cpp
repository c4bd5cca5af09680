#include "tests/engine/harness.hpp"

namespace approxgen::test {
namespace {

TEST(VariantSpec, IsPrintedInOneFormThatReadsBack) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"exact", "exact"},
      {"sample", "sample:rate=5"},
      {"fastmath + sample: min-degree=30, rate=5", "sample:rate=5,min-degree=30+fastmath:level=2"},
      {"sample:rate=8,anchor=6,heavy=2.5,exact-last=1", "sample:rate=8,anchor=6,heavy=2.5,exact-last=1"},
      {"stop:after=3,guard=1%,gain=1e+20", "stop:after=3,guard=0.01,gain=1e+20"},
      {"skip", "skip:rate=2"},
      {"skip:rate=1", "skip:rate=1"},
      {"skip:settled=1e-3+stop:after=0,until=4", "skip:settled=0.001,until=4+stop:after=0"},
      {"memo:entries=0+interp:level=0", "memo:entries=0+interp:level=0"},
      {"sample:sampler=compact,repair=0+skip:unread=1",
       "sample:rate=5,sampler=compact,repair=0+skip:unread=1"}};
  for (const auto& [typed, printed] : cases) {
    EXPECT_EQ(Variant::parse(typed).spec(), printed);
    EXPECT_EQ(Variant::parse(printed), Variant::parse(typed)) << typed;
  }
}

TEST(VariantSpec, ErrorsNameThePartThatIsWrong) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"smaple", "did you mean 'sample'?"},
      {"sample:rat=2", "did you mean 'rate'?"},
      {"sample:rate=0", "'rate' must be a whole number from 1"},
      {"sample:rate", "'rate' needs a value"},
      {"sample:rate=2,rate=3", "'rate' is given twice"},
      {"sample+sample", "'sample' is given twice"},
      {"sample+", "unknown technique ''"},
      {"exact+sample", "stands alone"},
      {"stop", "needs after=N"},
      {"skip:settled=-1", "not negative"},
      {"skip:unread=1", "needs sample with sampler=compact"},
      {"sample:anchor=4,sampler=mask", "need sampler=compact"},
      {"fastmath:level=4", "from 0 to 3"}};
  for (const auto& spec_and_cause : cases) {
    EXPECT_CONTAINS(failure_of([&] { Variant::parse(spec_and_cause.first); }), spec_and_cause.second);
  }
}

}  // namespace
}  // namespace approxgen::test
