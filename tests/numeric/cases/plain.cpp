// Plain C++11 functions for `approxgen rewrite --function everything`. A comment `TECHNIQUE: TEXT` asks for a
// remark that holds the text. A row that is called "exact" must never change.
#include <algorithm>
#include <array>
#include <cassert>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

#define SQUASH(x) std::tanh(x)
#define TWICE(x) ((x) + (x))

double temperature = 1.5;
const double weights[3] = {0.2, 0.3, 0.5};
int calls = 0;

namespace shapes {
// interp: piecewise cubics in 'x'
// memo: similar inputs, keyed on (x)
float softplus(float x) {
  return std::log1p(std::exp(x));  // fastmath: 'log1p' becomes the fast version for floats
}
}  // namespace shapes

template <class T>
T sigmoid(const T& x) {  // interp: piecewise cubics
  if (x < -50) return 0;
  return 1 / (1 + std::exp(-x));
}

// interp: in 'x', fitted where it is called and again whenever (power, ::temperature) changes
// memo: keyed on (x, power, ::temperature)
static double tempered(double power, double x) { return std::pow(x, power) * std::exp(-x / temperature); }

// interp: both 'x' and 'y' vary
double blend(double x, double y) { return std::log(std::exp(x) + std::exp(y)); }

// interp: costs less than a table
double cheap(double x) { return x + 1; }

// memo: may write to 'calls'
// interp: may write to 'calls'
double counted(double x) { return ++calls, std::erf(x) + std::erfc(x / 2); }

// memo: calls 'counted', which may write to 'calls'
double counted_below(double x) { return counted(x) + std::erf(x); }

// memo: calls 'rand'
double noisy(double x) { return std::erf(x) + std::rand() % 7; }

// memo: keeps state in 'last'
double stateful(double x) {
  static double last = 0;
  return last = std::erf(x) + last / 2;
}

// memo: reads through 'values'
double through_pointer(const double* values) { return std::erf(values[0]) + std::erf(values[1]); }

// memo: may write to 'out'
double with_output(double x, double& out) { return out = std::erf(x) + std::erfc(x / 3); }

struct Tally {
  double key;
  bool operator<(const Tally& other) const { return ++calls, key < other.key; }
};
// memo: calls 'operator<', which may write to 'calls'
double hidden_effect(double x) { return std::min(Tally{std::erf(x)}, Tally{0.9}).key; }

// interp: 'x' becomes an integer
// memo: `bits` has no effect here: 'x' becomes an integer
double looked_up(double x) { return weights[static_cast<int>(x) % 3] * std::erf(x); }

// interp: 'x' is compared for equality
double spiked(double x) { return x == 0.3 ? 100 : std::erf(x); }

// interp: 'p' decides whether the function fails
double guarded(double p) {
  assert(p <= 0.851);
  return std::erf(p) + std::erfc(p / 2);
}

// interp: piecewise cubics
double entropy(double p) {
  assert(p >= 0 && p <= 1);
  if (p == 0 || p == 1) return 0;
  return -p * std::log2(p) - (1 - p) * std::log2(1 - p);
}

// interp: 'y' decides when a loop with no limit
double solved(double y) {
  double x = 1;
  while (std::fabs(std::exp(x) - y) > 1e-13) {  // fastmath: decides when a loop with no limit
    x -= 1 - y * std::exp(-x);                  // fastmath: decides when a loop with no limit
  }
  return x;
}

int rounds_needed(double x) {
  int round = 0;
  for (; round < 50; ++round, x /= 2) {
    if (std::log1p(x) < 1e-3) break;  // fastmath: serves only the convergence test
  }
  return round;
}

// memo: `bits` has no effect here: 'next' decides when a loop with no limit
bool agree(double next, double last) { return std::fabs(std::erf(next) - std::erf(last)) < 1e-9; }

double halved(double x) {
  while (!agree(1 + x, 1 + x / 2)) x /= 2;
  return x;
}

// approxgen: exact
double untouched(double x) { return std::tanh(x); }

// interp: part of it is marked
double around_untouched(double x) { return 2 * untouched(x); }

double magnitude(double x) { return std::log10(x) + std::erf(x * 100) - 1; }

double fragile(double x) {
  const double level = std::log2(x + 1);  // fastmath: becomes an integer
  const int index = level;
  double kept = 0;
  double& alias = kept;
  alias = std::exp(x);                                    // fastmath: compared for equality
  const double other = std::sinh(x) + std::cosh(x);       // fastmath: compared for equality
  const double digits = std::floor(magnitude(x * 1000));  // fastmath: this call to 'magnitude', because
  static const double first = std::log(x);                // fastmath: static variable
  const double marked = std::sin(x);                      // approxgen: exact
  const double hidden = SQUASH(x);                        // fastmath: inside a macro
  const double wide = std::exp(x * 1.0L);                 // fastmath: float and double only
  const double constant = std::log(7.0);                  // fastmath: a constant
  const double square = std::pow(x, 2);                   // fastmath: plain arithmetic
  return weights[index % 3] + (kept == other) + digits + first + marked + hidden + wide + constant + square;
}

struct Sample {
  char kind;
  float mean;
  std::array<double, 2> spread;
  const char* unread;
};

class Model {
 public:
  void set_rate(double rate) { rate_ = rate; }
  // interp: whenever (this->rate_, this->terms_) changes
  double density(double x) {
    x *= rate_;
    return base(x) * std::exp(-x);
  }
  // memo: similar inputs, keyed on (this->terms_, sample.kind, sample.mean, sample.spread)
  std::pair<double, int> score(const Sample& sample) const {
    return {base(sample.kind + sample.mean) + std::erf(sample.spread[1]), 1};
  }

 private:
  double base(double x) const {
    double sum = 0;
    for (const double term : terms_) sum += std::atan(term * x);
    return sum;
  }

  double rate_ = 1;
  std::vector<double> terms_ = {1, 2, 3};
};

// memo: identical inputs, keyed on (word, n)
int steps(const std::string& word, int n) {
  int count = static_cast<int>(word.size());
  for (; n != 1; ++count) n = n % 2 == 0 ? n / 2 : 3 * n + 1;
  return count;
}

// memo: similar inputs, keyed on (values)
double log_sum_exp(std::vector<double> values) {
  for (double& value : values) value = exp(value);
  return log(std::accumulate(values.begin(), values.end(), 0.0));
}

void show(const char* row, double value) { std::printf("%s %.17g\n", row, value); }

void everything(double x, Model& model) {
  const float single = static_cast<float>(x);
  const double pair[] = {x, x + 1};
  double out = 0;
  show("softplus", shapes::softplus(single));
  show("sigmoid", sigmoid(x) + sigmoid(single));
  show("tempered", tempered(1.5, x) + tempered(2.5, x));
  show("blend", blend(x, 1 - x));
  show("entropy", entropy(x / 4));
  show("magnitude", magnitude(x + 2));
  show("converted", TWICE(::exp(single)) + expf(x) + std::pow(single, 3));  // fastmath: 'pow' becomes
  show("density", model.density(x));
  show("score", model.score({1, single, {{0, x}}, "x"}).first);
  show("log_sum_exp", log_sum_exp({x, 2 * x}));
  show("exact", cheap(x) + counted_below(x) + noisy(x) + stateful(x) + through_pointer(pair));
  show("exact", with_output(x, out) + hidden_effect(x));
  show("exact", out + calls + looked_up(x) + spiked(x) + guarded(std::min(x, 0.8505)));
  show("exact", solved(x + 1) + fragile(x) + steps("word", static_cast<int>(x * 9) + 1));
  show("exact", halved(x) + around_untouched(x));
  show("rounds", rounds_needed(x));
}

int main() {
  Model model;
  for (int pass = 0; pass < 3; ++pass) {
    for (int step = 1; step <= 40; ++step) everything(step / 10.0, model);
    if (pass == 0) continue;
    temperature = 3;
    model.set_rate(0.5);
  }
}
