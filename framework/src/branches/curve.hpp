#pragma once

#include "branches/members.hpp"
#include "discrete/determinant.hpp"
#include "discrete/equations.hpp"

#include <Eigen/Core>

namespace bvplab {

/// The entries of a discrete solution, and then the parameter.
using Vector = Eigen::VectorXd;

inline double& parameter_of(Vector& v) { return v[v.size() - 1]; }
inline double parameter_of(const Vector& v) { return v[v.size() - 1]; }

struct CurvePoint {
    Vector at{};
    Vector tangent{};           ///< Its product with the normal that the point was found with is 1.
    Determinant determinant{};  ///< Of the Jacobian, bordered by that normal. It changes its sign at a branch point.
    /// The logarithm of the magnitude of the Jacobian's own determinant, and its rate along the tangent.
    double logarithm = 0, logarithm_rate = 0;
    int iterations = 0;
};

struct CorrectorGoal {
    double tolerance;
    int most_iterations;
    bool needs_determinant = true;
    /// The derivative by the parameter is a central difference, and the determinant gets no rate.
    bool is_precise = false;
};

/// The solutions of a family's discrete equations on one mesh, whose breaks move with the parameter. Only problems at
/// fixed values are discretized, and the parameter is eliminated by bordering (Keller, 1977), so any method will do.
class Curve {
public:
    /// `mesh` is one for the member at `value`. `scales` are those of the quantities.
    Curve(Members& members, Mesh mesh, double value, PerQuantity scales);

    [[nodiscard]] Members& members() const { return *members_; }
    [[nodiscard]] const Mesh& mesh() const { return mesh_; }
    [[nodiscard]] const PerQuantity& scales() const { return scales_; }
    [[nodiscard]] double parameter_scale() const { return parameter_scale_; }
    void rescale(PerQuantity scales, double value);

    /// The product with this is the inner product with `v`.
    [[nodiscard]] Vector dual(const Vector& v) const { return weights_.cwiseProduct(v); }
    [[nodiscard]] double norm(const Vector& v) const { return std::sqrt(v.dot(dual(v))); }
    /// Gives the tangent the length 1, and makes it the border of the determinant.
    void normalize(CurvePoint& point) const;
    /// The normal of the planes on which the parameter is constant.
    [[nodiscard]] Vector parameter_normal(double sign) const;
    /// The largest change that `v` makes in each quantity.
    [[nodiscard]] PerQuantity measured(const Vector& v);

    /// Newton's method within the plane through `start`. Nothing if that does not converge.
    [[nodiscard]] std::optional<CurvePoint> correct(Vector start, const Vector& normal, const CorrectorGoal& goal);
    /// Beside a branch point `near`, the direction across the branch in which the equations are nearly singular.
    /// `far` is a regular point of the branch.
    [[nodiscard]] std::optional<Vector> across(const Vector& near, const Vector& far, const Vector& normal);

    [[nodiscard]] Solution solution(const Vector& v);
    [[nodiscard]] Mesh mesh_at(double value) { return member(value).equations.mesh(); }
    [[nodiscard]] std::shared_ptr<const Member> member_at(double value) { return member(value).member; }
    [[nodiscard]] Vector vector_of(const Solution& solution, double value);
    /// A point of another curve of the same family, whose infinite ends are cut off no further out.
    [[nodiscard]] Vector taken_from(Curve& other, const Vector& v);
    /// The same with its tangent, whose length becomes 1; and that corrected.
    [[nodiscard]] CurvePoint carried(Curve& other, const CurvePoint& point);
    [[nodiscard]] std::optional<CurvePoint> found_again(Curve& other, const CurvePoint& point,
                                                        const CorrectorGoal& goal);
    /// With every interval halved, and infinite ends moved out.
    [[nodiscard]] Curve finer(double value);

private:
    struct Discretized {
        double value;
        std::shared_ptr<const Member> member;
        Equations equations;
    };

    [[nodiscard]] std::unique_ptr<Discretized> discretize(double value) const;
    /// The last one is kept.
    Discretized& member(double value);
    /// Of the last linearization, which was at `at`.
    void add_determinant(CurvePoint& point, const Vector& at, double border, bool needs_rate);
    /// Linearizes, and sets `r` to the residual and `slope` to J^-1 times its derivative by the parameter.
    [[nodiscard]] bool linearize(const Vector& v, bool is_precise, Vector& r, Vector& slope);

    Members* members_;
    Mesh mesh_;
    PerQuantity scales_;
    double parameter_scale_ = 1;
    std::vector<double> anchors_;
    Vector weights_;
    std::unique_ptr<Discretized> last_;
};

}  // namespace bvplab
