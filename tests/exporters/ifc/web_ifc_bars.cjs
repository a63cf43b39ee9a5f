// Prints, for each IFC file named, the bounds in metres of every bar as web-ifc meshes it, by GlobalId.
const fs = require("fs");
const { IfcAPI, IFCREINFORCINGBAR } = require("web-ifc");

function boundsOf(api, model, mesh) {
  const low = [Infinity, Infinity, Infinity], high = [-Infinity, -Infinity, -Infinity];
  for (let i = 0; i < mesh.geometries.size(); i++) {
    const { geometryExpressID, flatTransformation: m } = mesh.geometries.get(i);
    const geometry = api.GetGeometry(model, geometryExpressID);
    const v = api.GetVertexArray(geometry.GetVertexData(), geometry.GetVertexDataSize());
    for (let j = 0; j < v.length; j += 6) {
      const [x, up, south] = [0, 1, 2].map((k) => m[k] * v[j] + m[k + 4] * v[j + 1] + m[k + 8] * v[j + 2] + m[k + 12]);
      [x, -south, up].forEach((value, k) => {
        low[k] = Math.min(low[k], value);
        high[k] = Math.max(high[k], value);
      });
    }
  }
  return [low, high];
}

(async () => {
  const api = new IfcAPI();
  await api.Init();
  const files = process.argv.slice(2).map((path) => {
    const model = api.OpenModel(fs.readFileSync(path)), bars = {};
    api.StreamAllMeshesWithTypes(model, [IFCREINFORCINGBAR], (mesh) => {
      bars[api.GetLine(model, mesh.expressID).GlobalId.value] = boundsOf(api, model, mesh);
    });
    return bars;
  });
  console.log(JSON.stringify(files));
})();
