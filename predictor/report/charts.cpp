// The report's charts, as inline SVG.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "predictor/report/format.hpp"
#include "predictor/report/markup.hpp"

namespace approxgen::report {
namespace {

struct Point {
  double x;
  double y;
};

/// The plotting area inside an SVG, with room for the axes' labels.
struct Frame {
  double width;
  double height;
  double left = 68;
  double top = 14;
  double right = width - 22;
  double bottom = height - 44;
};

/// Maps values to pixels. Values beyond its ends, and those that are not finite, are drawn at an end.
struct LogAxis {
  double low;
  double high;
  double first_pixel;
  double last_pixel;

  double operator()(double value) const {
    const double inside = std::isnan(value) ? high : std::clamp(value, low, high);
    return std::lerp(first_pixel, last_pixel, std::log(inside / low) / std::log(high / low));
  }

  std::vector<double> ticks() const {
    const bool fine = high / low < 400;
    std::vector<double> values;
    for (auto power = static_cast<int>(std::floor(std::log10(low))); std::pow(10, power) <= high; ++power) {
      for (const double digit : {1.0, 2.0, 5.0}) {
        const double value = digit * std::pow(10, power);
        if ((fine || digit == 1) && value >= low && value <= high) values.push_back(value);
      }
    }
    return values;
  }
};

std::string line(Point from, Point to, std::string_view style) {
  return fmt::format(R"(<line class="{}" x1="{:.1f}" y1="{:.1f}" x2="{:.1f}" y2="{:.1f}"/>)", style, from.x,
                     from.y, to.x, to.y);
}

std::string label(Point at, std::string_view text, std::string_view style) {
  return fmt::format(R"(<text class="{}" x="{:.1f}" y="{:.1f}">{}</text>)", style, at.x, at.y, escape(text));
}

std::string box(Point corner, Point opposite, std::string_view style) {
  return fmt::format(R"(<rect class="{}" x="{:.1f}" y="{:.1f}" width="{:.2f}" height="{:.1f}"/>)", style,
                     corner.x, corner.y, opposite.x - corner.x, opposite.y - corner.y);
}

std::string polyline(const std::vector<Point>& points, std::string_view style) {
  std::string list;
  for (const Point& point : points) list += fmt::format("{:.1f},{:.1f} ", point.x, point.y);
  return fmt::format(R"(<polyline class="{}" points="{}"/>)", style, list);
}

std::string level_line(const Frame& frame, double y, std::string_view text) {
  return line({frame.left, y}, {frame.right, y}, "grid") + label({frame.left - 8, y + 4}, text, "end");
}

std::string svg(const Frame& frame, std::string_view title, std::string_view x_title, std::string_view body) {
  return fmt::format(R"(<svg viewBox="0 0 {} {}" role="img" aria-label="{}">{}{}</svg>)", frame.width,
                     frame.height, escape(title), body,
                     label({(frame.left + frame.right) / 2, frame.height - 6}, x_title, "middle"));
}

class Tradeoff {
 public:
  explicit Tradeoff(const Evaluation& evaluation) : evaluation_(evaluation) {
    widen_errors(evaluation.max_error);
    for (const RankedVariant& row : evaluation.variants) {
      for (const double ratio : {row.time_ratio.low, row.time_ratio.high}) widen_times(ratio);
      for (const double error : {row.error.value, row.error.high}) widen_errors(error);
      if (!row.measured) continue;
      widen_times(row.measured->time_ratio);
      widen_errors(row.measured->error);
    }
  }

  std::string chart() {
    std::string body = axes() + front();
    for (const RankedVariant& row : evaluation_.variants) body += intervals(row);
    for (std::size_t i = evaluation_.variants.size(); i-- > 0;) body += marks(i);
    body += rank_label(evaluation_.recommended);
    for (std::size_t i = 0; i < evaluation_.variants.size(); ++i) {
      if (i != evaluation_.recommended) body += rank_label(i);
    }
    return svg(frame_, "Error against time for each variant", "time, as a share of the exact run's", body);
  }

 private:
  void widen_times(double ratio) {
    if (!(ratio > 0)) return;
    time_.low = std::clamp(ratio / 1.15, 1e-4, time_.low);
    time_.high = std::clamp(ratio * 1.15, time_.high, 100.0);
  }

  void widen_errors(double error) {
    if (!(error > 0)) return;
    error_.low = std::clamp(error / 2, 5e-7, error_.low);
    error_.high = std::clamp(error * 2, error_.high, 20.0);
  }

  /// A logarithmic axis has no zero, so no error at all gets a line of its own below it.
  double error_y(double error) const { return error <= 0 ? frame_.bottom - 10 : error_(error); }
  Point place(double ratio, double error) const { return {time_(ratio), error_y(error)}; }
  Point predicted(const RankedVariant& row) const { return place(row.time_ratio.value, row.error.value); }

  std::string axes() const {
    const double budget = error_y(evaluation_.max_error);
    std::string body = box({frame_.left, frame_.top}, {frame_.right, budget}, "over");
    for (const double ratio : time_.ticks()) {
      body += line({time_(ratio), frame_.top}, {time_(ratio), frame_.bottom}, "grid");
      body += label({time_(ratio), frame_.bottom + 17}, fmt::format("{:.4g}", ratio), "middle");
    }
    for (const double error : error_.ticks())
      body += level_line(frame_, error_(error), format_percent(error));
    body += level_line(frame_, error_y(0), "no error");
    body += line({frame_.left, budget}, {frame_.right, budget}, "budget");
    return body + label({frame_.right - 6, budget - 6},
                        "over the budget of " + format_percent(evaluation_.max_error), "end warn");
  }

  std::string front() const {
    std::vector<Point> corners;
    for (const RankedVariant& row : evaluation_.variants) {
      if (row.pareto) corners.push_back(predicted(row));
    }
    std::ranges::sort(corners, {}, &Point::x);
    std::vector<Point> steps;
    for (const Point& corner : corners) {
      if (!steps.empty()) steps.push_back({corner.x, steps.back().y});
      steps.push_back(corner);
    }
    return polyline(steps, "front");
  }

  std::string intervals(const RankedVariant& row) const {
    const Point centre = predicted(row);
    return line({time_(row.time_ratio.low), centre.y}, {time_(row.time_ratio.high), centre.y}, "range") +
           line({centre.x, error_y(row.error.low)}, {centre.x, error_y(row.error.high)}, "range");
  }

  std::string marks(std::size_t index) const {
    const RankedVariant& row = evaluation_.variants[index];
    const Point centre = predicted(row);
    std::string body;
    if (row.measured) {
      const Point at = place(row.measured->time_ratio, row.measured->error);
      body += line(centre, at, "link");
      body += fmt::format(R"(<path class="measured" d="M{:.1f} {:.1f}l5 5l-5 5l-5 -5z"/>)", at.x, at.y - 5);
    }
    const bool chosen = index == evaluation_.recommended;
    const char* const style = chosen ? "chosen" : row.pareto ? "pareto" : "other";
    return fmt::format(R"(<g class="{}"><title>{}: time {}, error {}</title>{})"
                       R"(<circle cx="{:.1f}" cy="{:.1f}" r="{}"/></g>)",
                       style, escape(row.variant.spec()), format_ratio(row.time_ratio.value),
                       escape(format_percent(row.error.value)), body, centre.x, centre.y, chosen ? 7 : 5);
  }

  /// At the first corner of the point that is free. With none free, the point keeps only its tooltip.
  std::string rank_label(std::size_t index) {
    const Point centre = predicted(evaluation_.variants[index]);
    for (const Point offset : {Point{13, -8}, Point{-13, -8}, Point{13, 16}, Point{-13, 16}}) {
      const Point at{centre.x + offset.x, centre.y + offset.y};
      const auto near = [&](const Point& other) {
        return std::abs(other.x - at.x) < 16 && std::abs(other.y - at.y) < 12;
      };
      if (std::ranges::any_of(labels_, near)) continue;
      labels_.push_back(at);
      return label(at, std::to_string(index + 1), "middle rank");
    }
    return "";
  }

  const Evaluation& evaluation_;
  Frame frame_{1040, 340};
  LogAxis time_{0.45, 1.15, frame_.left, frame_.right};
  LogAxis error_{0.0008, 0.012, frame_.bottom - 36, frame_.top};
  std::vector<Point> labels_;
};

/// The smallest of 1, 2, 5, 10, 20, ... that is at least `value`, at any scale.
double round_step(double value) {
  const double unit = std::pow(10, std::floor(std::log10(value)));
  for (const double digit : {1.0, 2.0, 5.0}) {
    if (digit * unit >= value) return digit * unit;
  }
  return 10 * unit;
}

std::string short_count(double count) {
  if (count >= 1e9) return fmt::format("{:g} G", count / 1e9);
  if (count >= 1e6) return fmt::format("{:g} M", count / 1e6);
  return count >= 1e3 ? fmt::format("{:g} k", count / 1e3) : fmt::format("{:g}", count);
}

struct Measure {
  const char* title;
  double (*of)(const Superstep&);
  std::string (*format)(double);
  double least_step;
};

struct Bar {
  double value = 0;
  bool approximate = false;
};

std::vector<Bar> bars_of(const std::vector<Superstep>& steps, std::size_t group, const Measure& measure) {
  std::vector<Bar> bars((steps.size() + group - 1) / group);
  for (std::size_t i = 0; i < steps.size(); ++i) {
    bars[i / group].value += measure.of(steps[i]);
    bars[i / group].approximate |= steps[i].approximate;
  }
  return bars;
}

std::string superstep_chart(const std::vector<Superstep>& exact, const std::vector<Superstep>& variant,
                            const Measure& measure) {
  constexpr std::size_t most_bars = 120;
  const std::size_t steps = std::max({exact.size(), variant.size(), std::size_t{1}});
  const std::size_t group = (steps + most_bars - 1) / most_bars;
  const std::size_t slots = (steps + group - 1) / group;
  const std::vector<Bar> outline = bars_of(exact, group, measure);
  const std::vector<Bar> filled = bars_of(variant, group, measure);
  double most = measure.least_step;
  for (const Bar& bar : outline) most = std::max(most, bar.value);
  for (const Bar& bar : filled) most = std::max(most, bar.value);

  const Frame frame{510, 210};
  const double step = round_step(std::max(most / 4, measure.least_step));
  const auto levels = static_cast<int>(std::ceil(most / step));
  const double slot = (frame.right - frame.left) / static_cast<double>(slots);
  const auto x = [&](std::size_t index) { return frame.left + slot * static_cast<double>(index); };
  const auto y = [&](double value) { return std::lerp(frame.bottom, frame.top, value / (step * levels)); };

  std::string body;
  for (int i = 0; i <= levels; ++i)
    body += level_line(frame, y(i * step), i == 0 ? "0" : measure.format(i * step));
  for (std::size_t i = 0; i < filled.size(); ++i) {
    body += box({x(i) + slot * 0.1, y(filled[i].value)}, {x(i) + slot * 0.9, frame.bottom},
                filled[i].approximate ? "approximate" : "exact");
  }
  std::vector<Point> points;
  for (std::size_t i = 0; i < outline.size(); ++i) {
    points.insert(points.end(), {{x(i), y(outline[i].value)}, {x(i + 1), y(outline[i].value)}});
  }
  body += polyline(points, "baseline");
  const auto every = static_cast<std::size_t>(round_step(std::max(1.0, static_cast<double>(slots) / 8)));
  for (std::size_t i = 0; i < slots; i += every) {
    body += label({x(i) + slot / 2, frame.bottom + 17}, std::to_string(i * group), "middle");
  }
  const std::string x_title = group == 1 ? "superstep" : fmt::format("superstep ({} to a bar)", group);
  return fmt::format("<figure><figcaption>{}</figcaption>{}</figure>", measure.title,
                     svg(frame, measure.title, x_title, body));
}

}  // namespace

std::string tradeoff_chart(const Evaluation& evaluation) { return Tradeoff(evaluation).chart(); }

std::string superstep_charts(const std::vector<Superstep>& exact, const std::vector<Superstep>& variant) {
  const Measure messages{"Messages read",
                         [](const Superstep& step) { return static_cast<double>(step.total.messages_read); },
                         short_count, 1};
  const Measure time{"Time", [](const Superstep& step) { return step.seconds; }, format_seconds, 1e-6};
  return superstep_chart(exact, variant, messages) + superstep_chart(exact, variant, time);
}

}  // namespace approxgen::report
