// WebGL 2. Each straight piece of a bar is one instance of a strip that faces the eye, shaded to look round.

const CONCRETE_SHADERS = [
  `in vec3 position; in vec3 colour; in vec2 movement;
   uniform mat4 matrix; uniform float sway;
   out vec3 tint;
   void main() { tint = colour; gl_Position = matrix * vec4(position + vec3(sway * movement, 0), 1); }`,
  `in vec3 tint; uniform float opacity; out vec4 pixel;
   void main() { pixel = vec4(tint, opacity); }`,
];
const BAR_SHADERS = [
  `in vec3 start; in vec3 end; in vec2 kind;
   uniform mat4 matrix; uniform vec3 eye; uniform float pixelAngle;
   out vec3 tint; out float across;
   void main() {
     float along = float(gl_VertexID / 2);
     across = float(gl_VertexID % 2) * 2.0 - 1.0;
     vec3 point = mix(start, end, along), way = normalize(end - start);
     float radius = max(kind.x, 0.4 * pixelAngle * distance(eye, point));
     vec3 side = normalize(cross(way, eye - point) + 1e-6);
     tint = mix(vec3(0.76, 0.13, 0.10), vec3(0.12, 0.36, 0.72), kind.y);
     gl_Position = matrix * vec4(point + radius * across * side + 0.45 * kind.x * (2.0 * along - 1.0) * way, 1);
   }`,
  `in vec3 tint; in float across; out vec4 pixel;
   void main() { pixel = vec4(tint * (0.45 + 0.75 * sqrt(max(1.0 - across * across, 0.0))), 1); }`,
];

class Renderer {
  constructor(gl) {
    this.gl = gl;
    const concrete = this.program(CONCRETE_SHADERS);
    this.faces = this.batch(concrete, { position: 3, colour: 3, movement: 2 }, 0);
    this.edges = this.batch(concrete, { position: 3, colour: 3, movement: 2 }, 0);
    this.bars = this.batch(this.program(BAR_SHADERS), { start: 3, end: 3, kind: 2 }, 1);
  }

  program(sources) {
    const { gl } = this;
    const program = gl.createProgram();
    [gl.VERTEX_SHADER, gl.FRAGMENT_SHADER].forEach((type, index) => {
      const shader = gl.createShader(type);
      gl.shaderSource(shader, `#version 300 es\nprecision highp float;\n${sources[index]}`);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
    });
    gl.linkProgram(program);
    if (!gl.getProgramParameter(program, gl.LINK_STATUS)) throw new Error(gl.getProgramInfoLog(program));
    return program;
  }

  batch(program, attributes, divisor) {
    const { gl } = this;
    const stride = Object.values(attributes).reduce((sum, size) => sum + size);
    const batch = { program, stride, array: gl.createVertexArray(), buffer: gl.createBuffer(), count: 0 };
    gl.bindVertexArray(batch.array);
    gl.bindBuffer(gl.ARRAY_BUFFER, batch.buffer);
    let offset = 0;
    for (const [name, size] of Object.entries(attributes)) {
      const location = gl.getAttribLocation(program, name);
      gl.enableVertexAttribArray(location);
      gl.vertexAttribPointer(location, size, gl.FLOAT, false, 4 * stride, 4 * offset);
      gl.vertexAttribDivisor(location, divisor);
      offset += size;
    }
    return batch;
  }

  fill(batch, floats) {
    const { gl } = this;
    gl.bindBuffer(gl.ARRAY_BUFFER, batch.buffer);
    gl.bufferData(gl.ARRAY_BUFFER, floats, gl.STATIC_DRAW);
    batch.count = floats.length / batch.stride;
  }

  use({ program, array }, uniforms) {
    const { gl } = this;
    gl.useProgram(program);
    gl.bindVertexArray(array);
    for (const [name, value] of Object.entries(uniforms)) {
      const location = gl.getUniformLocation(program, name);
      if (value.length === 16) gl.uniformMatrix4fv(location, false, value);
      else if (value.length === 3) gl.uniform3fv(location, value);
      else gl.uniform1f(location, value);
    }
  }

  /** With bars to show, the concrete is a veil over them. */
  draw(camera, sway) {
    const { gl, faces, edges, bars } = this;
    const { canvas, matrix, eye } = camera;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((size) => Math.round(size * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    gl.viewport(0, 0, width, height);
    gl.clearColor(1, 1, 1, 1);
    gl.depthMask(true);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    for (const feature of [gl.DEPTH_TEST, gl.BLEND, gl.POLYGON_OFFSET_FILL]) gl.enable(feature);
    gl.blendFunc(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA);
    gl.polygonOffset(1, 1);

    this.use(bars, { matrix, eye, pixelAngle: 2 / FOCAL / height });
    if (bars.count) gl.drawArraysInstanced(gl.TRIANGLE_STRIP, 0, 4, bars.count);
    gl.depthMask(!bars.count);
    this.use(faces, { matrix, sway, opacity: bars.count ? 0.1 : 1 });
    gl.drawArrays(gl.TRIANGLES, 0, faces.count);
    this.use(edges, { matrix, sway, opacity: bars.count ? 0.35 : 0.7 });
    gl.drawArrays(gl.LINES, 0, edges.count);
  }
}
