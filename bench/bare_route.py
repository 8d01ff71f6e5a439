"""The baseline for /v1/price: a FastAPI route that reads the same body and does nothing."""

from typing import Any

from fastapi import FastAPI

app = FastAPI()


@app.post("/v1/price")
async def price(body: dict[str, Any]) -> dict[str, float]:
    return {"annuity_factor": 1.0}
