mod changes;
mod limits;
mod vehicles;
