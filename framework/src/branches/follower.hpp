#pragma once

#include "branches/special_points.hpp"
#include "branches/step_control.hpp"

namespace bvplab {

/// Where another branch leaves one that has been followed.
struct Crossing {
    Mesh mesh;
    PerQuantity scales;
    Vector at, across;
    bool is_followed = false;
};

/// The sweep so far, and for each of its branch points the way out of it, if one is known.
struct Findings {
    Sweep sweep{{Outcome::success()}};
    std::vector<std::optional<Crossing>> crossings{};
    bool is_over = false;  ///< The caller or a limit has ended it.

    /// Keeps the reasons of all failures.
    void fail(Status status, const std::string& reason);
};

/// Follows one branch, and adds what it meets to the findings.
class Follower {
public:
    Follower(Members& members, const SweepOptions& options, Findings& findings);

    void follow_from(CheckedPoint first);
    /// `way` is 1 or -1.
    void follow_across(std::size_t branch_point, double way);

private:
    /// A point of the curve with a tangent of length 1, and the step that led to it.
    struct Landing {
        CurvePoint point;
        BranchStep step;
        bool is_at_end = false;
    };

    void follow();
    /// False if the step has to be shorter.
    [[nodiscard]] bool advance(double length);
    [[nodiscard]] std::optional<Landing> step_by(double length, bool may_end);
    [[nodiscard]] bool is_suspect(const Landing& landing) const;
    [[nodiscard]] bool is_crossing_of_the_mesh(const Landing& landing);
    [[nodiscard]] CheckedPoint check(const Landing& landing);
    void shorten_to_until(Landing& landing, CheckedPoint& checked);
    [[nodiscard]] std::optional<std::vector<Located>> special_points_before(const Landing& landing);
    void add_special(Located found);
    void add_point(SweepPoint point);
    void move_to(Landing landing, CheckedPoint checked);
    void take_mesh(const Mesh& mesh);
    void rescale(const PerQuantity& sizes);
    void stop(const std::string& reason);

    [[nodiscard]] double until(const SweepPoint& point) const { return options_->until ? options_->until(point) : -1; }
    [[nodiscard]] bool is_in_range(double value, double slack = 0) const;
    [[nodiscard]] Branch& branch() { return findings_->sweep.branches.back(); }

    Members* members_;
    const SweepOptions* options_;
    Findings* findings_;
    std::unique_ptr<Curve> curve_;
    CurvePoint here_;
    std::optional<CurvePoint> before_;
    SweepPoint last_solved_;
    LocalErrors errors_;
    PerQuantity least_scales_;
    double length_ = first_step;
    double slope_ = 0;  ///< Of the parameter here, as the step that led here saw it. Another mesh may not agree.
    double bend_ = 0;   ///< The second derivative of the determinant's logarithm in the last step, if that had no zero.
    std::string trouble_;
    int unchecked_ = 0;
    bool has_ended_ = false;
};

}  // namespace bvplab
