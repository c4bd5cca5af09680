// Replaces a pure function of one real number by piecewise cubics, fitted where the program calls it.
//
// The pieces lie on a fixed grid that follows the floating-point format. Each is fitted when an argument
// first falls in it, and checked against the function; one that fails (a jump, a pole, a root) stays exact. A
// result thus depends on the argument alone, never on the order of calls or the thread. Compiles as C++11.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <limits>
#include <memory>
#include <type_traits>
#include <vector>

#include <approxgen/approx/context.hpp>
#include <approxgen/approx/memo_key.hpp>

namespace approxgen {
namespace approx {

/// The relative error that a piece may have at a level.
constexpr double interp_error(Level level) {
  return level == 0 ? 0 : level == 1 ? 2e-5 : level == 2 ? 5e-4 : 1e-2;
}

namespace fits {

/// Each power of two from 2^-40 to 2^24, of either sign, is cut into 32 pieces.
constexpr int lowest_exponent = -40;
constexpr int exponent_bits = 6;
constexpr int piece_bits = 5;
constexpr std::size_t pieces_per_sign = std::size_t{1} << (exponent_bits + piece_bits);

/// Where a number lies on the grid.
template <class Real>
class Place {
 public:
  explicit Place(Real x) { std::memcpy(&bits_, &x, sizeof x); }

  /// False too for the ends of pieces. They are the round numbers at which domains end and special cases sit.
  bool inside_piece() const { return along() < pieces_per_sign && (bits_ & (steps - 1)) != 0; }
  std::size_t piece() const { return 2 * along() + (bits_ >> (8 * sizeof(Word) - 1)); }
  /// From 0 at the end nearer to zero, to 1 at the other.
  Real share() const {
    return static_cast<Real>(static_cast<typename std::make_signed<Word>::type>(bits_ & (steps - 1))) / steps;
  }
  /// The number at that share of the same piece, short of its ends.
  Real at(double share) const {
    const auto step = static_cast<Word>(share * steps);
    const Word bits = (bits_ & ~(steps - 1)) + (step == 0 ? 1 : step == steps ? steps - 1 : step);
    Real x = 0;
    std::memcpy(&x, &bits, sizeof x);
    return x;
  }

 private:
  using Word = typename std::conditional<sizeof(Real) == 4, std::uint32_t, std::uint64_t>::type;
  static constexpr int step_bits = std::numeric_limits<Real>::digits - 1 - piece_bits;
  static constexpr Word steps = Word{1} << step_bits;
  static constexpr Word first = Word{std::numeric_limits<Real>::max_exponent - 1 + lowest_exponent}
                                << piece_bits;

  Word along() const { return (static_cast<Word>(bits_ << 1U) >> (step_bits + 1)) - first; }

  Word bits_ = 0;
};

template <class T>
struct Cubic {
  T c0, c1, c2, c3;

  T operator()(T t) const { return c0 + t * ((c1 + c2 * t) + c3 * (t * t)); }
};

/// The function at a few points of a piece.
class Samples {
 public:
  template <class Real, class Function>
  Samples(Function& function, Place<Real> place) {
    // The first four are the Chebyshev-Lobatto nodes. The rest are uneven, so that no period can hide in
    // them.
    const double shares[count] = {0, 0.25, 0.75, 1, 0.043, 0.118, 0.371, 0.5, 0.637, 0.891, 0.962};
    for (std::size_t point = 0; point < count; ++point) {
      const Real x = place.at(shares[point]);
      t_[point] = static_cast<double>(Place<Real>(x).share());
      y_[point] = static_cast<double>(function(x));
    }
  }

  /// The cubic through the nodes, or the chord if that is not monotone. A monotone piece stays between two
  /// values that the function really takes, so a probability stays within [0, 1].
  template <class T>
  Cubic<T> fit() const {
    // Differences, so that a constant comes out exactly.
    const double a = y_[1] - y_[0];
    const double b = y_[2] - y_[0];
    const double c = y_[3] - y_[0];
    const double c1 = 8 * a - 8 * b / 3 + c;
    const double c2 = (-56 * a + 40 * b - 16 * c) / 3;
    const double c3 = (32 * a - 32 * b + 16 * c) / 3;
    // The steps between the Bezier control points.
    const double way = c < 0 ? -1 : 1;
    const bool monotone = way * c1 >= 0 && way * (c1 + c2) >= 0 && way * (c1 + 2 * c2 + 3 * c3) >= 0;
    if (!monotone) return {static_cast<T>(y_[0]), static_cast<T>(c), 0, 0};
    return {static_cast<T>(y_[0]), static_cast<T>(c1), static_cast<T>(c2), static_cast<T>(c3)};
  }

  template <class T>
  bool agree_with(const Cubic<T>& cubic, double tolerance) const {
    for (std::size_t point = 0; point < count; ++point) {
      const double y = y_[point];
      const auto fitted = static_cast<double>(cubic(static_cast<T>(t_[point])));
      const bool same_sign = (y > 0) == (y_[0] > 0) && (y < 0) == (y_[0] < 0);
      if (!keys::finite(y) || !keys::finite(fitted) || !same_sign) return false;
      if (std::fabs(fitted - y) > tolerance * std::fabs(y)) return false;
    }
    return true;
  }

 private:
  static constexpr std::size_t count = 11;

  double t_[count];
  double y_[count];
};

/// Turns off the approximations inside a function while it is fitted.
class ExactScope {
 public:
  ExactScope() : saved_(context.knobs) { context.knobs = Knobs(); }
  ExactScope(const ExactScope&) = delete;
  ExactScope& operator=(const ExactScope&) = delete;
  ~ExactScope() { context.knobs = saved_; }

 private:
  Knobs saved_;
};

enum class State : std::uint8_t { unseen, fitted, exact };

template <class T>
struct Pieces {
  State states[2 * pieces_per_sign];
  Cubic<T> cubics[2 * pieces_per_sign];
};

/// One thread's pieces of one function, and what they were fitted to. Being trivial, it needs no guard.
template <class T, std::size_t Words>
struct Table {
  Pieces<T>* pieces;
  std::uint64_t run;
  Level level;
  std::uint64_t setting[Words + 1];

  bool serves(Level wanted, const keys::Key<Words>& key) const {
    return level == wanted && run == context.run && key.same_as(setting);
  }
};

/// Newest first. A function is often called with a few settings in turn, as in `f(x, a) + f(x, b)`.
template <class T, std::size_t Words>
struct Tables {
  static constexpr std::size_t count = Words == 0 ? 1 : 8;

  Table<T, Words> all[count];
};

/// The pieces for this setting, which take the place of the oldest if they are new.
template <class Function, class T, std::size_t Words>
Pieces<T>& pieces_for(Tables<T, Words>& tables, Level level, const keys::Key<Words>& key) {
  constexpr std::size_t count = Tables<T, Words>::count;
  static thread_local std::vector<std::unique_ptr<Pieces<T>>> owned;
  for (const Table<T, Words>& table : tables.all) {
    if (table.serves(level, key)) return *table.pieces;
  }
  Pieces<T>* pieces = tables.all[count - 1].pieces;
  if (pieces == nullptr) {
    // Left uninitialised, so that only the pages of pieces in use are ever touched.
    owned.push_back(std::unique_ptr<Pieces<T>>(new Pieces<T>));  // NOLINT(modernize-make-unique)
    pieces = owned.back().get();
  }
  for (State& state : pieces->states) state = State::unseen;
  for (std::size_t place = count - 1; place > 0; --place) tables.all[place] = tables.all[place - 1];
  tables.all[0] = {pieces, context.run, level, {}};
  key.copy_to(tables.all[0].setting);
  return *pieces;
}

/// The slow path: fits a new piece, and evaluates it.
template <class T, std::size_t Words, class Setting, class Function, class Real>
__attribute__((noinline)) T settle(Tables<T, Words>& tables, Level level, Setting setting, Function function,
                                   Real x) {
  keys::Key<Words> key;
  key.add(setting, 0);
  Pieces<T>& pieces = pieces_for<Function>(tables, level, key);
  const Place<Real> place(x);
  State& state = pieces.states[place.piece()];
  Cubic<T>& cubic = pieces.cubics[place.piece()];
  state = State::exact;
#ifdef __cpp_exceptions
  try {
#endif
    const ExactScope exact;
    const Samples samples(function, place);
    cubic = samples.fit<T>();
    // The margin is for what happens between the samples.
    if (samples.agree_with(cubic, interp_error(level) / 4)) state = State::fitted;
#ifdef __cpp_exceptions
  } catch (...) {  // NOLINT(bugprone-empty-catch): the domain ends inside this piece, so it stays exact.
  }
#endif
  return state == State::fitted ? cubic(static_cast<T>(place.share())) : function(x);
}

}  // namespace fits

/// About function(x), where the type of `function` stands for the site: pass a lambda. It may read nothing
/// but `setting` and its argument, and must not recurse. Each new setting costs a new fit.
template <class Setting, class Function, class Real>
inline __attribute__((always_inline)) auto interpolate(Level level, const Setting& setting, Function function,
                                                       Real x) -> decltype(function(x)) {
  using Result = decltype(function(x));
  static_assert(std::is_same<Real, float>::value || std::is_same<Real, double>::value,
                "interp needs a real argument");
  static_assert(std::is_floating_point<Result>::value, "interp needs a real result");
  constexpr std::size_t words = keys::Width<Setting>::value;
  static thread_local fits::Tables<Result, words> tables;

  const fits::Place<Real> place(x);
  keys::Key<words> key;
  key.add(setting, 0);
  if (level == 0 || !place.inside_piece() || !key.complete()) return function(x);
#pragma GCC unroll 1
  for (const fits::Table<Result, words>& table : tables.all) {
    if (__builtin_expect(!table.serves(level, key), 0) != 0) continue;
    const fits::State state = table.pieces->states[place.piece()];
    if (__builtin_expect(state == fits::State::fitted, 1) != 0) {
      return table.pieces->cubics[place.piece()](static_cast<Result>(place.share()));
    }
    if (state == fits::State::exact) return function(x);
    break;
  }
  return fits::settle(tables, level, setting, function, x);
}

}  // namespace approx
}  // namespace approxgen
