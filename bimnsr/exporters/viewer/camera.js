// An eye that orbits a target, with Z up.

const FOCAL = 3.2;
const CLICK_SLACK = 4;

class Camera {
  constructor(canvas, reach) {
    Object.assign(this, { canvas, reach, target: [0, 0, 0], distance: reach, azimuth: 0.6, elevation: 0.42 });
  }

  /** Rightward, upward and toward the eye. */
  get axes() {
    const [sin, cos] = [Math.sin(this.azimuth), Math.cos(this.azimuth)];
    const back = [sin * Math.cos(this.elevation), -cos * Math.cos(this.elevation), Math.sin(this.elevation)];
    return [[cos, sin, 0], cross(back, [cos, sin, 0]), back];
  }

  get eye() {
    return plus(this.target, this.axes[2], this.distance);
  }

  get aspect() {
    return this.canvas.clientWidth / Math.max(this.canvas.clientHeight, 1);
  }

  /** From the building to clip space, by columns. */
  get matrix() {
    const [right, up, back] = this.axes;
    const [near, far] = [this.distance / 40, this.distance + 4 * this.reach];
    const row = (axis, factor, shift = 0) => [...scaled(axis, factor), shift - factor * dot(axis, this.eye)];
    const rows = [
      row(right, FOCAL / this.aspect),
      row(up, FOCAL),
      row(back, (near + far) / (near - far), (2 * near * far) / (near - far)),
      row(back, -1),
    ];
    return [0, 1, 2, 3].flatMap((column) => rows.map((each) => each[column]));
  }

  frame(middle, radius) {
    this.target = middle;
    this.distance = (1.08 * FOCAL * radius) / Math.min(this.aspect, 1);
  }

  /** The direction of the ray through a pixel. */
  way(x, y) {
    const [right, up, back] = this.axes;
    const half = this.canvas.clientHeight / 2;
    return unit(plus(plus(scaled(back, -FOCAL), right, x / half - this.aspect), up, 1 - y / half));
  }

  /** The pixel of a point, or null behind the eye. */
  pixel(point) {
    const [x, y, z] = this.axes.map((axis) => dot(axis, minus(point, this.eye)));
    const half = this.canvas.clientHeight / 2;
    return z < 0 ? [half * (this.aspect - (FOCAL * x) / z), half * (1 + (FOCAL * y) / z)] : null;
  }

  orbit(dx, dy) {
    this.azimuth -= dx / 180;
    this.elevation = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, this.elevation + dy / 180));
  }

  pan(dx, dy) {
    const [right, up] = this.axes;
    const size = (2 * this.distance) / FOCAL / this.canvas.clientHeight;
    this.target = plus(plus(this.target, right, -dx * size), up, dy * size);
  }

  /** Keeps what is under the pixel in its place. */
  zoom(factor, x, y) {
    const distance = Math.max(300, Math.min(30 * this.reach, this.distance * factor));
    const way = this.way(x, y);
    const under = plus(this.eye, way, -this.distance / dot(way, this.axes[2]));
    this.target = plus(under, minus(this.target, under), distance / this.distance);
    this.distance = distance;
  }

  listen(moved, clicked) {
    const pointers = new Map();
    const spread = ([a, b]) => Math.hypot(a[0] - b[0], a[1] - b[1]);
    let travelled = 0;
    this.canvas.addEventListener("pointerdown", (event) => {
      this.canvas.setPointerCapture(event.pointerId);
      pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
      travelled = 0;
    });
    this.canvas.addEventListener("pointermove", (event) => {
      if (!pointers.has(event.pointerId)) return;
      const [x, y] = pointers.get(event.pointerId);
      const [dx, dy] = [event.offsetX - x, event.offsetY - y];
      const before = [...pointers.values()];
      pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
      travelled += Math.hypot(dx, dy);
      if (pointers.size === 2) {
        this.pan(dx / 2, dy / 2);
        this.zoom(spread(before) / (spread([...pointers.values()]) || 1), x, y);
      } else if (event.shiftKey || event.buttons > 1) this.pan(dx, dy);
      else this.orbit(dx, dy);
      moved();
    });
    for (const end of ["pointerup", "pointercancel"]) {
      this.canvas.addEventListener(end, (event) => pointers.delete(event.pointerId));
    }
    this.canvas.addEventListener("click", (event) => travelled < CLICK_SLACK && clicked(event));
    this.canvas.addEventListener("contextmenu", (event) => event.preventDefault());
    const wheel = (event) => {
      event.preventDefault();
      this.zoom(Math.exp(Math.sign(event.deltaY) / 7), event.offsetX, event.offsetY);
      moved();
    };
    this.canvas.addEventListener("wheel", wheel, { passive: false });
  }
}
