mod loading;
mod safety;
mod saving;
